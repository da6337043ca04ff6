let listener: (() => void) | undefined;

/** For the host of the process: `hear` is called when the driver may soon be too busy to hear a signal. */
export function onLongStep(hear: () => void): void {
  listener = hear;
}

export const expectLongStep = (): void => listener?.();
