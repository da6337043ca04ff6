/** The `worker` of a task that needed no thread of its own. */
export const MAIN_THREAD = 'main thread';

export interface TaskReport {
  partition: number;
  /** Names the thread or process that ran the task. */
  worker: string;
  /** More than 1 if a worker was lost while running it. */
  attempts: number;
  /** Milliseconds since the context was created. */
  start: number;
  end: number;
  recordsIn: number;
  bytesIn: number;
  recordsOut: number;
  bytesOut: number;
  bytesSpilled: number;
}

export interface StageReport {
  /** Stages are numbered from 1, in the order in which they start. */
  id: number;
  name: string;
  /** The fused steps, sources first. */
  steps: string[];
  /** Whether the stage's output goes to reducers. */
  shuffles: boolean;
  /** Milliseconds since the context was created. */
  start: number;
  end: number;
  tasks: TaskReport[];
  /** What the job found in this stage, in words. */
  notes: string[];
}

export const duration = ({ start, end }: TaskReport | StageReport): number => end - start;

export interface Progress {
  stage: string;
  done: number;
  total: number;
}
