// The options' types in Python. A class's docstring lists its options, and becomes a part of its function's.
import { describeOption, NOTICE, nameIn, OPTION_GROUPS, quoted, rowsOf, TYPES } from './table.mjs';

function typeOf({ kind, choices, several, required }) {
  const one = choices && kind !== 'measure' ? `Literal[${quoted(choices).join(', ')}]` : TYPES[kind][1];
  const type = several ? `${one} | Collection[${one}]` : one;
  return required ? `Required[${type}]` : type;
}

function classOf([name, command]) {
  const rows = rowsOf(command, 'python');
  const described = Object.entries(OPTION_GROUPS).flatMap(([title, group]) => {
    const lines = group
      .filter((row) => rows.includes(row))
      .map((row) => `        ${nameIn('python', row)}: ${describeOption('python', row)}.\n`);
    return lines.length > 0 ? `\n    ${title}:\n${lines.join('')}` : [];
  });
  const fields = rows.map(
    (row) => `    ${nameIn('python', row)}: ${typeOf(row)}\n    """${describeOption('python', row)}."""\n`,
  );
  return `\n\nclass ${name}(TypedDict, total=False):\n    """${described.join('')}    """\n\n${fields.join('')}`;
}

export function python() {
  const classes = {
    InspectOptions: 'inspect',
    PrepareOptions: 'prepare',
    BasketOptions: 'baskets',
    RecommendOptions: 'recommend',
    RecommenderOptions: 'recommendOne',
    CountOptions: 'count',
    MineOptions: 'mine',
    RuleOptions: 'rules',
    CompareOptions: 'compare',
    SequenceOptions: 'sequences',
    EvaluateOptions: 'evaluate',
  };
  return `"""${NOTICE}"""

import os
from collections.abc import Collection, Mapping
from datetime import timedelta
from typing import Any, Literal, Required, TypedDict

Path = str | os.PathLike[str]
Share = float | str
Item = str | int
Items = Item | Collection[Item]
Table = Any
"""A path or a data frame."""
${Object.entries(classes).map(classOf).join('')}`;
}
