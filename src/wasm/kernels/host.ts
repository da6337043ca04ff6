// Calls back into JavaScript.

/** Throws. */
export declare function outOfMemory(): void;
/** An item that is not ASCII or is too long, for the host to normalise and hand to `addItem`. */
export declare function irregularItem(start: usize, end: usize): void;
/** A cell that the scanner cannot take apart, for the host to do so. Returns false if its row is skipped. */
export declare function irregularCell(start: usize, end: usize): bool;
/** Fills in the `CountText` at `slot`. */
export declare function describeCount(count: i32, slot: usize): void;
