/** A name that no other attempt of any task uses, so a file counts only once an outcome names it. */
export function uniqueName(): string {
  return `${process.pid.toString(36)}-${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}`;
}
