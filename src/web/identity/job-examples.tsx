import type { JSX } from "hono/jsx/jsx-runtime";
import { Section } from "../components/blocks.tsx";
import { Snippet } from "../components/code.tsx";

export function JobExamples({
  origin,
  organization,
}: {
  origin: string;
  organization: string;
}): JSX.Element {
  const publish = `moraine publish --org ${organization} --registry ${origin}`;
  return (
    <Section
      title="In the job"
      about={
        <>
          <code>moraine publish</code> makes the exchange itself. For <code>terraform init</code>,{" "}
          <code>moraine token exchange {organization}</code> prints a token.
        </>
      }
    >
      <Snippet
        caption="GitHub Actions"
        source={`permissions:\n  contents: read\n  id-token: write\nsteps:\n  - uses: actions/checkout@v4\n  - run: ${publish}`}
      />
      <Snippet
        caption="GitLab CI"
        source={`id_tokens:\n  MORAINE_ID_TOKEN:\n    aud: ${origin}\nscript:\n  - ${publish}`}
      />
    </Section>
  );
}
