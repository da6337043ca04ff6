// Reads Spark's logs and exceptions, and says in their place what went wrong and what to do.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { type TaskFailure, workerLost } from '../../scheduling/task.js';
import { VERBOSE } from './launch.js';
import { MASTER_FORMS } from './master.js';

const SEE_LOG = `To see Spark's log, add ${option('sparkConf', { [VERBOSE]: 'true' })}.`;

const KNOWN_FAULTS: [symptom: RegExp, advice: string][] = [
  [
    /JAVA_HOME is not set|bin\/java: No such file|UnsupportedClassVersionError/,
    'Spark found no Java that it can use. Install Java 17 or later, and put it on the PATH or in JAVA_HOME.',
  ],
  [
    /Cannot run program "[^"]*"|python[\d.]*: (command )?not found/,
    'Spark cannot start Python. Install it on every node, and put python3 on the PATH or its path in PYSPARK_PYTHON.',
  ],
  [
    /PYTHON_VERSION_MISMATCH|Python in worker has different version/,
    'The executors have another version of Python than this machine. Name one that all have in PYSPARK_PYTHON.',
  ],
  [
    /Could not find valid SPARK_HOME|\/bin\/spark-class: No such file|Failed to find Spark jars/,
    'spark-submit cannot find its Spark. Set SPARK_HOME, or activate the environment that has pyspark.',
  ],
  [
    /All masters are unresponsive/,
    "The Spark master does not answer. Copy the URL from the top of the master's web page, and use its Spark version.",
  ],
  [
    /Master must either be|Could not parse Master URL/,
    `Spark does not know this ${option('master')}. It takes ${MASTER_FORMS}.`,
  ],
  [
    /HADOOP_CONF_DIR or YARN_CONF_DIR must be set/,
    `${option('master', 'yarn')} needs the cluster's configuration. Set HADOOP_CONF_DIR to the folder that holds it.`,
  ],
];

function knownFault(text: string): UsageError | undefined {
  const advice = KNOWN_FAULTS.find(([symptom]) => symptom.test(text))?.[1];
  return advice === undefined ? undefined : new UsageError(advice);
}

/** The line that states the root cause, less the names of Java's classes. */
function gist(text: string): string {
  const lines = text.split('\n').filter((line) => /^\S/.test(line) && !/ (INFO|WARN) /.test(line));
  const line =
    lines.findLast((candidate) => /(Exception|Error): /.test(candidate)) ?? lines.at(-1) ?? 'it gave no reason';
  return line
    .replace(/^.*(Exception|Error): /, '')
    .slice(0, 400)
    .replace(/[.:\s]+$/, '');
}

export function explainFailedStart(log: string): UsageError {
  const cure = `Check ${option('master')} and ${option('sparkConf')}. ${SEE_LOG}`;
  return knownFault(log) ?? new UsageError(`Spark did not start: ${gist(log)}. ${cure}`);
}

export function explainFailedStage(text: string): Error {
  const message = `Spark stopped the job: ${gist(text)}. ${SEE_LOG}`;
  return knownFault(text) ?? Object.assign(new Error(message), { code: 'SPARK_FAILED' });
}

export function explainEarlyExit(): Error {
  const message = `Spark's driver ended in the middle of the job. ${SEE_LOG}`;
  return Object.assign(new Error(message), { code: 'SPARK_FAILED' });
}

/** The task that Spark gave up on, if the stage failed because one kept losing its Node process or its executor. */
export function findLostTask(
  text: string,
  batches: number[][],
): { index: number; attempts: number; outcome: TaskFailure } | undefined {
  const ofNode = /WorkerLost: Task (\d+) failed (\d+) times: (.*)/.exec(text);
  const lost =
    ofNode ?? /Task (\d+) in stage \S+ failed (\d+) times.*(?:ExecutorLostFailure|Python worker exited)/.exec(text);
  if (!lost) return undefined;
  // Spark knows only the batch.
  const index = ofNode ? Number(lost[1]) : batches[Number(lost[1])][0];
  const attempts = Number(lost[2]);
  return { index, attempts, outcome: workerLost(attempts, lost[3] ?? 'its executor was lost') };
}
