import iconv from 'iconv-lite';

export class Stem {
  constructor(word) {
    this.text = iconv.decode(iconv.encode(word.slice(0, 3), 'latin1'), 'latin1');
  }
}

export const toStem = (word) => new Stem(word);
