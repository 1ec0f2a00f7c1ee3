type Parameter = string | number | null;

/** SQL text with its bound values. Only `sql` and `identifier` make one, so values stay values. */
export class Sql {
  readonly text: string;
  readonly parameters: readonly Parameter[];

  constructor(text: string, parameters: readonly Parameter[]) {
    this.text = text;
    this.parameters = parameters;
  }
}

/** Binds each value; a nested `sql` fragment is spliced in. */
export function sql(parts: TemplateStringsArray, ...values: (Parameter | boolean | Sql)[]): Sql {
  let text = parts[0] ?? "";
  const parameters: Parameter[] = [];
  for (const [index, value] of values.entries()) {
    if (value instanceof Sql) {
      text += value.text;
      parameters.push(...value.parameters);
    } else {
      text += "?";
      parameters.push(typeof value === "boolean" ? Number(value) : value);
    }
    text += parts[index + 1];
  }
  return new Sql(text, parameters);
}

export function identifier(name: string): Sql {
  if (!/^[a-z][a-z0-9_]*$/.test(name)) throw new Error(`${name} is not an SQL identifier.`);
  return new Sql(`"${name}"`, []);
}

export function joined(fragments: readonly Sql[], separator: ", " | " AND "): Sql {
  return new Sql(
    fragments.map(({ text }) => text).join(separator),
    fragments.flatMap(({ parameters }) => parameters),
  );
}

/** The right side of IN. One JSON value, since D1 binds at most 100. */
export function list(values: readonly (string | number)[]): Sql {
  return sql`(SELECT value FROM json_each(${JSON.stringify(values)}))`;
}
