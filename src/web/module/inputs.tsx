import type { JSX } from "hono/jsx/jsx-runtime";
import type { Input } from "../../inspect/types.ts";
import { formatType, formatValue } from "../code/format.ts";
import { Hcl } from "../components/code.tsx";
import { Icon } from "../components/icon.tsx";
import { Entry, EntryList, type EntryListing } from "./entries.tsx";
import { summariseType } from "./usage.ts";

const INLINE_LENGTH = 48;
/** Longer types and defaults start folded, so that the list can still be scanned. */
const UNFOLDED_LINES = 12;

export function Inputs({ inputs, ...listing }: EntryListing & { inputs: Input[] }): JSX.Element {
  return (
    <EntryList
      {...listing}
      noun="inputs"
      items={inputs.toSorted((a, b) => Number(b.required) - Number(a.required))}
      groupOf={({ required }) => (required ? "Required" : "Optional")}
      render={(input, html) => <InputEntry input={input} descriptionHtml={html} />}
    />
  );
}

function InputEntry({
  input,
  descriptionHtml,
}: {
  input: Input;
  descriptionHtml: string;
}): JSX.Element {
  const type = formatType(input.type);
  const summary = summariseType(input.type);
  const value = input.sensitive ? "" : formatValue(input.default);
  const inline = value.length <= INLINE_LENGTH && !value.includes("\n");
  return (
    <Entry
      id={`input-${input.name}`}
      item={input}
      descriptionHtml={descriptionHtml}
      facts={
        <>
          <code class="type">{summary}</code>
          {value && inline && (
            <span class="default">
              default <Hcl source={value} />
            </span>
          )}
        </>
      }
    >
      {input.validations.length > 0 && (
        <ul class="rules" aria-label="Validations">
          {input.validations.map((message) => (
            <li>
              <Icon name="check" />
              <span>
                {message
                  .split(/`([^`]+)`/)
                  .map((part, index) => (index % 2 ? <code>{part}</code> : part))}
              </span>
            </li>
          ))}
        </ul>
      )}
      {summary !== input.type && input.type !== "" && (
        <Folded title="Type" source={type} open={input.required} />
      )}
      {!inline && <Folded title="Default" source={value} />}
    </Entry>
  );
}

function Folded({
  title,
  source,
  open,
}: {
  title: string;
  source: string;
  open?: boolean;
}): JSX.Element {
  const lines = source.split("\n").length;
  return (
    <details open={open || lines <= UNFOLDED_LINES}>
      <summary>
        {title}
        {lines > UNFOLDED_LINES && ` (${lines} lines)`}
      </summary>
      <pre tabindex={0}>
        <Hcl source={source} />
      </pre>
    </details>
  );
}
