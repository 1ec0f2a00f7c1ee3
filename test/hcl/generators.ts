import fc from "fast-check";

const name = fc.constantFrom("a", "b-c", "_d", "größe", "if", "in", "format", "x1");
const gap = fc.constantFrom("", " ", "\t", " /* , */ ");
const lineEnd = fc.constantFrom("\n", "\r\n", " # }\n", ' // "\n', "\n\n");
const joined = (piece: fc.Arbitrary<string>) =>
  fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(""));
const sequence = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(""));

const WORDS = ["word", " ", "é", "😀", "#", "//", "/*", "}", "$ ", "% ", "'", "~"];
const ESCAPES = ["\\n", "\\t", '\\"', "\\\\", "\\u00e9", "\\U0001F600"];
const string = sequence('"', joined(fc.constantFrom(...WORDS, ...ESCAPES)), '"');
const line = sequence(joined(fc.constantFrom(...WORDS, "  ", "\t", '"', "\\", "EOTX")), "\n");
const heredoc = sequence(fc.constantFrom("<<EOT\n", "<<-EOT\n"), joined(line), "  EOT");
const number = fc.oneof(fc.nat().map(String), fc.constantFrom("0.5", "1e3", "2.50E-2", "007"));
const scalar = fc.oneof(string, number, fc.constantFrom("true", "false", "null"));
const operator = fc.constantFrom(..."+ - * / % == != < <= > >= && ||".split(" "));

const { literal, term } = fc.letrec<Record<string, string>>((tie) => {
  const collections = (item: fc.Arbitrary<string>) => [
    sequence("[", joined(sequence(fc.oneof(gap, lineEnd), item, gap, ",")), "]"),
    sequence(
      "{",
      joined(
        sequence(
          fc.oneof(name, string),
          gap,
          fc.constantFrom("=", ":"),
          gap,
          item,
          fc.oneof(lineEnd, fc.constant(",")),
        ),
      ),
      "}",
    ),
  ];
  const any = tie("expression");
  return {
    literal: fc.oneof({ maxDepth: 3 }, scalar, ...collections(tie("literal"))),
    term: fc.oneof(
      { maxDepth: 3 },
      sequence("var.", name, joined(fc.constantFrom(".id", ".0.id", "[*]", ".*.id[0]", '["k"]'))),
      scalar,
      ...collections(any),
      sequence("(", lineEnd, any, lineEnd, ")"),
      sequence(fc.constantFrom("f(", "provider::p::f("), any, fc.constantFrom(")", ",)", " ...)")),
      sequence("[for k, v in ", any, " : ", any, lineEnd, " if ", any, "]"),
      sequence("{", lineEnd, "for v in ", any, " : v => ", any, " ...}"),
      sequence(
        '"a ${~ ',
        any,
        " } %{ if ",
        any,
        ' ~} b %{ else }%{ for v in v }c%{ endfor }%{ endif }"',
      ),
    ),
    expression: fc.oneof(
      { maxDepth: 2 },
      tie("term"),
      sequence(fc.constantFrom("-", "!", "!!"), tie("term")),
      sequence(tie("term"), " ", operator, " ", any),
      sequence(tie("term"), " ? ", any, " : ", any),
    ),
  };
});

/** Attributes named `literal` hold constants, and those named `computed` hold a call. */
const body = sequence(
  sequence("literal", gap, "=", gap, fc.oneof(sequence(literal, lineEnd), sequence(heredoc, "\n"))),
  sequence("computed = f(", term, ", ", term, ")", lineEnd),
);

/** Valid files made of `outer LABEL { }` blocks, which hold `inner { }` blocks. */
export const configuration = joined(
  sequence(
    "outer ",
    fc.oneof(name, fc.constantFrom('"quoted"', '"with \\"escape"')),
    gap,
    "{",
    lineEnd,
    body,
    joined(
      fc.oneof(sequence("inner {\n", body, "}\n"), sequence("inner { literal = ", scalar, " }\n")),
    ),
    "}",
    lineEnd,
  ),
);

const DEBRIS = [
  ...'{}[]()"\\$%~<>=,.:?*/#-\n\r\0',
  "${",
  "%{",
  "<<EOT\n",
  "for ",
  "1e999999999",
  "\ud800",
];

/** A text with a few stretches deleted or replaced by punctuation. */
export function mutated(text: fc.Arbitrary<string>) {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ...DEBRIS));
  return fc.tuple(text, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([original, edits]) =>
    edits.reduce((current, [position, length, insert]) => {
      const at = position % (current.length + 1);
      return current.slice(0, at) + insert + current.slice(at + length);
    }, original),
  );
}
