// Calls back into JavaScript.

/** Throws. */
export declare function outOfMemory(): void;
/** An item that is not ASCII or is too long, for the host to normalise and hand to `addItem`. */
export declare function irregularItem(start: usize, end: usize): void;
/** A cell that the scanner cannot take apart, for the host to do so. Returns false if its row is skipped. */
export declare function irregularCell(start: usize, end: usize): bool;
/** Writes a count and its support as the columns of a table, and returns their length. */
export declare function writeCountColumns(count: i32, to: usize): i32;
/** A value, or with `isCell` a cell to cut, for the host to clean and hand to `addCoded`. Returns a fault, or 0. */
export declare function codeIrregular(start: usize, end: usize, isCell: bool): i32;
/** Throws, unless bad rows are skipped. */
export declare function rejectRow(row: i32, fault: i32): void;
/** Writes the leading 128 bits of a power of ten, rounded up, with the low half first. */
export declare function writePowerOfTen(power: i32, to: usize): void;
