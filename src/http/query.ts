import * as z from "zod";

/** A whole number in a query string. */
export function countParameter(
  minimum: number,
  fallback: number,
): z.ZodType<number, string | undefined> {
  const rule = `must be a whole number, ${minimum} or more`;
  return (
    z
      .string()
      .regex(/^\d+$/, rule)
      .optional()
      // Far past any real list, and still a number that SQLite takes.
      .transform((text) => (text === undefined ? fallback : Math.min(Number(text), 1e12)))
      .refine((count) => count >= minimum, rule)
  );
}

/** Empty counts as absent, as forms send it. */
export const filterParameter = z
  .string()
  .optional()
  .transform((text) => text || undefined);

/** The request's query string, "?" included, with some parameters replaced. */
export function queryWith(request: Request, replaced: Record<string, number>): string {
  const { searchParams } = new URL(request.url);
  for (const [name, value] of Object.entries(replaced)) searchParams.set(name, String(value));
  searchParams.sort();
  return `?${searchParams}`;
}

/** go-tfe leaves the "+" of build metadata unescaped, and a query string reads that as a space. */
export const versionParameter = z.string().transform((text) => text.replace(" ", "+"));
