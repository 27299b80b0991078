/** One object's text, or what stands in the place of one. */
export interface JsonRecord {
  /** Undefined if it is plainly no object. */
  text?: string;
  line: number;
}

/** What may come next between objects. */
type Expecting = 'object or array' | 'object or ]' | 'object' | ', or ]';

const AFTER: Record<Expecting, Record<string, Expecting>> = {
  'object or array': { '{': 'object or array', '[': 'object or ]' },
  'object or ]': { '{': ', or ]', ']': 'object or array' },
  object: { '{': ', or ]' },
  ', or ]': { ',': 'object', ']': 'object or array' },
};

const [LF, QUOTE, BACKSLASH, OPEN, CLOSE] = [...'\n"\\{}'].map((character) => character.charCodeAt(0));

/** Finds the objects in pieces of text: on lines, back to back, indented, or as the items of an array. */
export class JsonSplitter {
  /** The start of an object that has not ended yet. */
  pending = '';
  private expecting: Expecting = 'object or array';
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private line = 1;
  private firstLine = 1;

  /** Nothing is to be read after a record without text. */
  *split(piece: string): Generator<JsonRecord> {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      if (this.depth === 0) {
        const character = piece[at] as string;
        if (character === '\n') this.line++;
        if (character.trim() === '') continue;
        const next = AFTER[this.expecting][character];
        if (!next) return yield { line: this.line };
        this.expecting = next;
        if (character !== '{') continue;
        start = at;
        this.firstLine = this.line;
      }
      at = this.endOfObject(piece, at);
      if (this.depth > 0) break;
      yield { text: this.pending + piece.slice(start, at + 1), line: this.firstLine };
      this.pending = '';
    }
    if (this.depth > 0) this.pending += piece.slice(start);
  }

  /** What was left open, if the text ends here. */
  unfinished(): JsonRecord | undefined {
    if (this.depth > 0) return { line: this.firstLine };
    return this.expecting === 'object or array' ? undefined : { line: this.line };
  }

  /** The position of the closing brace, or the end of the piece. The parser judges all that lies between. */
  private endOfObject(piece: string, from: number): number {
    for (let at = from; at < piece.length; at++) {
      const code = piece.charCodeAt(at);
      if (code === LF) this.line++;
      if (this.isEscaped) this.isEscaped = false;
      else if (code === QUOTE) this.isInString = !this.isInString;
      else if (this.isInString) this.isEscaped = code === BACKSLASH;
      else if (code === OPEN) this.depth++;
      else if (code === CLOSE && --this.depth === 0) return at;
    }
    return piece.length;
  }
}
