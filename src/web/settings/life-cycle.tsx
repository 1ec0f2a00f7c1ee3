import type { JSX } from "hono/jsx/jsx-runtime";
import type { Version } from "../../store/versions.ts";
import { Facts, Section } from "../components/blocks.tsx";
import { Button, FieldRow, FormCard, TextField } from "../components/forms.tsx";

interface LifeCycleProps {
  url: string;
  version: Version;
}

export function Deprecate({ url, version: { deprecation } }: LifeCycleProps): JSX.Element {
  return (
    <Section
      title="Deprecate"
      about="A deprecated version still installs, and is flagged with your reason."
    >
      {deprecation ? (
        <Undo action={`${url}/undeprecate`} reason={deprecation.reason} button="Undo deprecation" />
      ) : (
        <ReasonForm url={url} verb="deprecate" button="Deprecate version" />
      )}
    </Section>
  );
}

export function Revoke({ url, version: { revocation } }: LifeCycleProps): JSX.Element {
  return (
    <Section
      title="Revoke"
      about="A revoked version cannot be installed, and constraints fall back to another. It is deprecated too."
    >
      {revocation ? (
        <Undo action={`${url}/unrevoke`} reason={revocation.message} button="Undo revocation" />
      ) : (
        <ReasonForm url={url} verb="revoke" button="Revoke version" />
      )}
    </Section>
  );
}

function ReasonForm(props: {
  url: string;
  verb: "deprecate" | "revoke";
  button: string;
}): JSX.Element {
  const { url, verb, button } = props;
  return (
    <FormCard action={`${url}/${verb}`}>
      <FieldRow>
        <TextField id={`${verb}-reason`} name="reason" label="Reason" />
        <TextField id={`${verb}-link`} name="link" type="url" label="Link" optional />
      </FieldRow>
      <Button look={verb === "revoke" ? "danger" : undefined}>{button}</Button>
    </FormCard>
  );
}

function Undo({
  action,
  reason,
  button,
}: Record<"action" | "reason" | "button", string>): JSX.Element {
  return (
    <FormCard action={action}>
      <Facts facts={[["Reason", reason || "None was given."]]} />
      <Button>{button}</Button>
    </FormCard>
  );
}
