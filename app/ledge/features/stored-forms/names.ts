export const FORMS_PATH = "/admin/_/forms";

export const ANSWERS_PREFIX = "ledge_answers_";

/** The name under which a form's submissions read as a table, with a field for each answer. */
export function answersTable(slug: string): string {
  return ANSWERS_PREFIX + slug;
}
