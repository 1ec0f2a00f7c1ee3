import { type Child, createContext, type PropsWithChildren, useContext } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import { Outcome } from "./feedback.tsx";
import { Icon } from "./icon.tsx";

/** What was typed into the enclosing form, when it has just been refused. */
const Typed = createContext<Record<string, string> | undefined>(undefined);

type FormProps = PropsWithChildren<{
  action: string;
  values?: Record<string, string>;
  withFile?: boolean;
}>;

/** Posts to `action`, with `values` as hidden fields. The router refuses posts from other sites. */
export function Form({ action, values = {}, withFile, children }: FormProps): JSX.Element {
  const { refusal } = useContext(Outcome);
  return (
    <form
      class="form"
      method="post"
      action={action}
      enctype={withFile ? "multipart/form-data" : undefined}
    >
      <HiddenFields values={values} />
      <Typed.Provider value={refusal?.action === action ? refusal.values : undefined}>
        {children}
      </Typed.Provider>
    </form>
  );
}

export function FormCard(props: FormProps): JSX.Element {
  return (
    <div class="card card-body">
      <Form {...props} />
    </div>
  );
}

export function HiddenFields({
  values,
}: {
  values: Record<string, string | undefined>;
}): JSX.Element {
  const filled = Object.entries(values).filter(([, value]) => value);
  return (
    <>
      {filled.map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
    </>
  );
}

export function FieldRow({ children }: PropsWithChildren): JSX.Element {
  return <div class="field-row">{children}</div>;
}

interface FieldProps {
  name: string;
  label: string;
  /** Needed only when a page has two fields of one name. */
  id?: string;
  hint?: Child;
  value?: string;
}

interface TextFieldProps extends FieldProps {
  type?: "text" | "password" | "url" | "email" | "date" | "number" | "file";
  optional?: boolean;
  placeholder?: string;
}

export function TextField(props: TextFieldProps): JSX.Element {
  const { type = "text", optional, placeholder } = props;
  return (
    <div class="field">
      <label for={idOf(props)}>
        {props.label} {optional && <span class="optional">(optional)</span>}
      </label>
      <input
        {...controlAttributes(props)}
        type={type}
        value={type === "password" ? undefined : currentValue(props)}
        placeholder={placeholder}
        required={!optional}
        autocomplete="off"
        autocapitalize="none"
      />
      <Hint {...props} />
    </div>
  );
}

interface SelectFieldProps extends FieldProps {
  options: readonly (readonly [value: string, label: string])[];
}

export function SelectField(props: SelectFieldProps): JSX.Element {
  return (
    <div class="field">
      <label for={idOf(props)}>{props.label}</label>
      <select {...controlAttributes(props)}>
        {props.options.map(([value, label]) => (
          <option value={value} selected={value === currentValue(props)}>
            {label}
          </option>
        ))}
      </select>
      <Hint {...props} />
    </div>
  );
}

export function Checkbox(props: FieldProps & { checked?: boolean }): JSX.Element {
  const typed = useContext(Typed);
  return (
    <div class="field checkbox">
      <input
        {...controlAttributes(props)}
        type="checkbox"
        value={props.value}
        checked={typed ? props.name in typed : props.checked}
      />
      <label for={idOf(props)}>{props.label}</label>
      <Hint {...props} />
    </div>
  );
}

type ButtonProps = PropsWithChildren<{
  look?: "primary" | "danger";
  compact?: boolean;
  name?: string;
  value?: string;
  /** Tells a screen reader which row a button such as "Revoke" belongs to. */
  label?: string;
}>;

export function Button({ look, compact, name, value, label, children }: ButtonProps): JSX.Element {
  const classes = ["button", look, compact && "compact"].filter(Boolean).join(" ");
  return (
    <button type="submit" class={classes} name={name} value={value} aria-label={label}>
      {children}
    </button>
  );
}

/** A form that is only a small button. */
export function ActionButton({ action, ...button }: ButtonProps & { action: string }): JSX.Element {
  return (
    <form method="post" action={action}>
      <Button compact {...button} />
    </form>
  );
}

type SearchBoxProps = PropsWithChildren<{
  action: string;
  label: string;
  value?: string;
  /** Lets the script filter the page's entries as one types. */
  live?: boolean;
}>;

export function SearchBox({ action, label, value, live, children }: SearchBoxProps): JSX.Element {
  return (
    <search aria-label={label}>
      <form class="search-box" action={action}>
        <Icon name="search" />
        <input
          type="search"
          name="q"
          value={value}
          aria-label={label}
          placeholder={label}
          autocomplete="off"
          data-filter={live ? "" : undefined}
        />
        {children}
      </form>
    </search>
  );
}

function Hint(props: FieldProps): JSX.Element | null {
  if (!props.hint) return null;
  return (
    <p class="hint" id={`${idOf(props)}-hint`}>
      {props.hint}
    </p>
  );
}

function currentValue({ name, value }: FieldProps): string | undefined {
  const typed = useContext(Typed);
  return typed ? typed[name] : value;
}

function idOf({ id, name }: FieldProps): string {
  return `field-${id ?? name}`;
}

function controlAttributes(props: FieldProps): Record<string, string | undefined> {
  const id = idOf(props);
  return { id, name: props.name, "aria-describedby": props.hint ? `${id}-hint` : undefined };
}
