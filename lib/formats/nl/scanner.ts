import { platform } from "../../platform/index.js";
import { InputError } from "../../support/errors.js";
import { DECIMAL } from "../../support/numbers.js";

/** The items of an .nl file, in text or binary. Each method throws an `InputError` that names the place. */
export interface Scanner {
  /** The bytes not yet read. No count in the file can honestly be larger. */
  readonly remaining: number;
  atEnd(): boolean;
  /** The character that starts a segment, an expression's token or a bound. */
  letter(): string;
  integer(): number;
  /** An integer whose size in a binary file is the same in every variant. */
  fixedInteger(bytes: 2 | 4): number;
  opcode(): number;
  real(): number;
  name(): string;
  endLine(): void;
  fail(cause: string): never;
}

const [TAB, NEWLINE, RETURN, SPACE, HASH, PLUS, MINUS, POINT, ZERO] = [..."\t\n\r #+-.0"].map((c) => c.charCodeAt(0));
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));

export class TextScanner implements Scanner {
  position = 0;
  private line = 1;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly path: string,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  atEnd(): boolean {
    while (!this.hasField()) {
      if (this.position >= this.bytes.length) return true;
      this.endLine();
    }
    return false;
  }

  /** Whether the line has another item. */
  hasField(): boolean {
    const { bytes } = this;
    while (bytes[this.position] === SPACE || bytes[this.position] === TAB) this.position++;
    if (this.position >= bytes.length) return false;
    const byte = bytes[this.position];
    return byte !== NEWLINE && byte !== HASH && byte !== RETURN;
  }

  /** Whether the next item starts with something other than a digit. */
  startsWord(): boolean {
    return this.hasField() && !(this.bytes[this.position] >= ZERO && this.bytes[this.position] <= ZERO + 9);
  }

  letter(): string {
    if (this.atEnd()) this.fail("the file ends too soon");
    return String.fromCharCode(this.bytes[this.position++]);
  }

  integer(): number {
    const value = this.real();
    return Number.isInteger(value) ? value : this.fail(`${value} should be a whole number`);
  }

  fixedInteger(): number {
    return this.integer();
  }

  opcode(): number {
    return this.integer();
  }

  /** Up to 15 digits with no exponent are one exact division. Other numbers go to the general routine. */
  real(): number {
    if (!this.hasField()) this.fail(this.remaining > 0 ? "a number is missing" : "the file ends too soon");
    const { bytes, position: start } = this;
    let at = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        whole = 10 * whole + digit;
        digits++;
      } else if (bytes[at] === POINT && point < 0) point = digits;
      else break;
    }
    if (digits === 0 || digits > 15 || !(bytes[at] <= SPACE)) return this.generalReal();
    this.position = at;
    if (point >= 0) whole /= POWERS_OF_TEN[digits - point];
    return bytes[start] === MINUS ? -whole : whole;
  }

  name(): string {
    if (!this.hasField()) this.fail("a name is missing");
    return this.word();
  }

  endLine(): void {
    const { bytes } = this;
    if (this.hasField()) this.fail(`${JSON.stringify(this.word().slice(0, 40))} is one item too many`);
    let at = this.position;
    while (at < bytes.length && bytes[at] !== NEWLINE && bytes[at] !== RETURN) at++;
    if (at < bytes.length) this.line++;
    this.position = Math.min(bytes.length, bytes[at] === RETURN && bytes[at + 1] === NEWLINE ? at + 2 : at + 1);
  }

  fail(cause: string): never {
    throw new InputError(`Line ${this.line} of "${this.path}": ${cause}.`);
  }

  private word(): string {
    const { bytes, position: start } = this;
    let end = start + 1;
    while (bytes[end] > SPACE && bytes[end] !== HASH) end++;
    this.position = end;
    return platform.decodeUtf8(bytes, start, end);
  }

  private generalReal(): number {
    const word = this.word();
    if (this.remaining === 0)
      this.fail("the last number has no line ending and may be cut short; add one if the file is whole");
    if (DECIMAL.test(word)) return Number(word);
    if (/^[-+]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
    return this.fail(`${JSON.stringify(word.slice(0, 40))} is not a number`);
  }
}

export interface BinaryLayout {
  littleEndian: boolean;
  opcodeBytes: 2 | 4;
  integerBytes: 4 | 8;
}

export class BinaryScanner implements Scanner {
  private readonly view: DataView;
  /** Where the latest item starts. */
  private item: number;

  constructor(
    private readonly bytes: Uint8Array,
    private position: number,
    private readonly layout: BinaryLayout,
    private readonly path: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.item = position;
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  atEnd(): boolean {
    return this.remaining === 0;
  }

  letter(): string {
    return String.fromCharCode(this.bytes[this.take(1)]);
  }

  integer(): number {
    return this.signed(this.layout.integerBytes);
  }

  fixedInteger(bytes: 2 | 4): number {
    return this.signed(bytes);
  }

  opcode(): number {
    return this.signed(this.layout.opcodeBytes);
  }

  real(): number {
    const value = this.view.getFloat64(this.take(8), this.layout.littleEndian);
    return Number.isNaN(value) ? this.fail("a value is not a number") : value;
  }

  name(): string {
    const length = this.signed(4);
    if (length < 0) this.fail(`a name cannot have the length ${length}`);
    return platform.decodeUtf8(this.bytes, this.take(length), this.position);
  }

  endLine(): void {}

  fail(cause: string): never {
    throw new InputError(`Byte ${this.item} of "${this.path}": ${cause}.`);
  }

  private take(length: number): number {
    this.item = this.position;
    if (length > this.remaining) this.fail("the file ends too soon");
    this.position += length;
    return this.item;
  }

  private signed(length: 2 | 4 | 8): number {
    const { littleEndian } = this.layout;
    const at = this.take(length);
    if (length === 8) return Number(this.view.getBigInt64(at, littleEndian));
    return length === 4 ? this.view.getInt32(at, littleEndian) : this.view.getInt16(at, littleEndian);
  }
}

/** Reads an index below `count`. */
export function readIndex(scanner: Scanner, count: number, noun: string): number {
  const index = scanner.integer();
  if (index >= 0 && index < count) return index;
  return scanner.fail(`there is no ${noun} ${index}, since the header declares ${count} and they count from 0`);
}

/** Reads how many items follow. */
export function readCount(scanner: Scanner, least = 0): number {
  const count = scanner.integer();
  if (count < least) scanner.fail(`the count ${count} should be at least ${least}`);
  if (count > scanner.remaining) scanner.fail(`the file ends too soon to hold the ${count} items announced here`);
  return count;
}

export function readFinite(scanner: Scanner): number {
  const value = scanner.real();
  return Number.isFinite(value) ? value : scanner.fail(`${value} should be a finite number`);
}
