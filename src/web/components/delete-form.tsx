import type { PropsWithChildren } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import { RegistryError } from "../../core/errors.ts";
import { Button, FormCard, TextField } from "./forms.tsx";

type DeleteFormProps = PropsWithChildren<{ action: string; name: string; button: string }>;

/** Asks for the name of what is to go. The handler checks it with `checkConfirmation`. */
export function DeleteForm({ action, name, button, children }: DeleteFormProps): JSX.Element {
  return (
    <FormCard action={action}>
      <TextField name="confirmation" label={`Type ${name} to confirm`} />
      {children}
      <Button look="danger">{button}</Button>
    </FormCard>
  );
}

export function checkConfirmation(typed: string | undefined, name: string): void {
  if (typed !== name) throw new RegistryError(422, `Nothing was deleted. Type ${name} to confirm.`);
}
