import * as Char from "./characters.ts";
import type { Scanner } from "./scanner.ts";
import type { Compound, Expression, Operator, Step } from "./syntax.ts";
import { parseTerm } from "./term.ts";

type Node<Kind> = Extract<Compound, { kind: Kind }>;

const PRECEDENCE: Record<Operator, number> = {
  "||": 1,
  "&&": 2,
  "==": 3,
  "!=": 3,
  "<": 4,
  "<=": 4,
  ">": 4,
  ">=": 4,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "%": 6,
};

export function parseExpression(scanner: Scanner): Expression {
  let last = parseBinary(scanner, 1);
  if (scanner.peek() !== Char.QUESTION) return last;
  const cases: Node<"conditional">["cases"] = [];
  while (scanner.take(Char.QUESTION)) {
    scanner.descend();
    const result = parseExpression(scanner);
    scanner.ascend();
    if (!scanner.take(Char.COLON)) scanner.expected('":" and the result for a false condition');
    scanner.keep(cases, { condition: last, result });
    last = parseBinary(scanner, 1);
  }
  return { kind: "conditional", cases, otherwise: last };
}

/** Tighter operators go into the operands, so the chain can be applied from left to right. */
function parseBinary(scanner: Scanner, lowest: number): Expression {
  const first = parseUnary(scanner);
  let operator = peekOperator(scanner);
  if (!operator || PRECEDENCE[operator] < lowest) return first;
  const rest: Node<"binary">["rest"] = [];
  while (operator && PRECEDENCE[operator] >= lowest) {
    scanner.offset += operator.length;
    scanner.keep(rest, { operator, operand: parseBinary(scanner, PRECEDENCE[operator] + 1) });
    operator = peekOperator(scanner);
  }
  return { kind: "binary", first, rest };
}

function peekOperator(scanner: Scanner): Operator | undefined {
  const code = scanner.peek();
  const next = scanner.at(scanner.offset + 1);
  switch (code) {
    case Char.BAR:
      return next === code ? "||" : undefined;
    case Char.AMPERSAND:
      return next === code ? "&&" : undefined;
    case Char.EQUALS:
      return next === code ? "==" : undefined;
    case Char.BANG:
      return next === Char.EQUALS ? "!=" : undefined;
    case Char.LESS:
      return next === Char.EQUALS ? "<=" : "<";
    case Char.GREATER:
      return next === Char.EQUALS ? ">=" : ">";
    case Char.PLUS:
    case Char.MINUS:
    case Char.STAR:
    case Char.SLASH:
    case Char.PERCENT:
      return String.fromCharCode(code) as Operator;
    default:
      return undefined;
  }
}

function parseUnary(scanner: Scanner): Expression {
  let code = scanner.peek();
  if (code !== Char.MINUS && code !== Char.BANG) return parseTraversal(scanner);
  const operators: Node<"unary">["operators"] = [];
  while (code === Char.MINUS || code === Char.BANG) {
    scanner.keep(operators, code === Char.MINUS ? "-" : "!");
    scanner.offset++;
    code = scanner.peek();
  }
  return { kind: "unary", operators, operand: parseTraversal(scanner) };
}

function parseTraversal(scanner: Scanner): Expression {
  const source = parseTerm(scanner);
  let steps: Step[] | undefined;
  for (;;) {
    scanner.termEnd = scanner.offset;
    const code = scanner.peek();
    const dotted = code === Char.DOT && !scanner.text.startsWith("...", scanner.offset);
    if (!dotted && code !== Char.OPEN_BRACKET) break;
    steps ??= [];
    scanner.keep(steps, dotted ? parseDottedStep(scanner) : parseBracketStep(scanner));
  }
  return steps ? { kind: "traversal", source, steps } : source;
}

function parseDottedStep(scanner: Scanner): Step {
  scanner.offset++;
  if (scanner.take(Char.STAR)) return { kind: "splat", dotted: true };
  const start = scanner.offset;
  if (!Char.isDigit(scanner.at(start))) {
    return { kind: "attribute", name: scanner.name('an attribute name after "."') };
  }
  scanner.offset = scanner.exponentEnd(scanner.digitsEnd(start));
  return { kind: "index", key: scanner.text.slice(start, scanner.offset), dotted: true };
}

function parseBracketStep(scanner: Scanner): Step {
  const { multiline, offset: opened } = scanner;
  scanner.descend();
  scanner.offset++;
  scanner.multiline = true;
  const step: Step = scanner.take(Char.STAR)
    ? { kind: "splat", dotted: false }
    : { kind: "index", key: parseExpression(scanner), dotted: false };
  scanner.close(Char.CLOSE_BRACKET, opened, '"]" to end the index');
  scanner.multiline = multiline;
  scanner.ascend();
  return step;
}
