import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { kindOf } from "../../../core/schema/kinds/index.ts";
import { isOperator, type Operator, OPERATOR_WORDS, takesNoValue } from "../../../core/schema/operators.ts";
import type { FieldMeta } from "../../../core/schema/types.ts";
import { fieldNamed, formatValue } from "../../../core/schema/values.ts";
import { fromTheTop, tablePath } from "../urls.ts";
import type { ListData } from "./list.server.ts";

export function operatorWords(field: FieldMeta, operator: Operator): string {
  return kindOf(field).operatorWords?.[operator] ?? OPERATOR_WORDS[operator];
}

function operandWords(field: FieldMeta, value: string, labels: Record<string, string> = {}): string {
  if (field.references) return labels[value] ?? "Restricted";
  const kind = kindOf(field);
  if (kind.filterAs) return value;
  try {
    const shown = formatValue(field, kind.parse(value, field));
    // A number needs no padding with zeros here.
    return Number(shown) === Number(value) ? value : shown;
  } catch {
    // Such as the part of a value that "contains" looks for.
    return value;
  }
}

/** One chip for each filter in the URL. Its link leads to the same list without it. */
export function FilterChips({ list: { table, filterLabels } }: { list: ListData }): ReactNode {
  const { search } = useLocation();
  const params = new URLSearchParams(search);
  return [...new Set(params.keys())].map((parameter) => {
    const [, name = "", given = "eq"] = /^filter\[([^\]]+)\](?:\[([^\]]+)\])?$/.exec(parameter) ?? [];
    const field = fieldNamed(table.fields, name);
    if (!field || !isOperator(given)) return null;
    const values = params.getAll(parameter);
    const isNegated = takesNoValue(given) && /^(false|0|no|off)$/i.test(values[0] ?? "");
    const operator = isNegated ? (given === "is_null" ? "is_not_null" : "is_null") : given;
    const operands = takesNoValue(operator)
      ? ""
      : values.map((value) => operandWords(field, value, filterLabels[name])).join(", ");
    const text = `${field.label} ${operatorWords(field, operator)} ${operands}`.trim();
    const without = fromTheTop(search, { [parameter]: undefined });
    return (
      <span key={parameter} className="ledge-filter">
        <span>{text}</span>
        <Link
          to={tablePath(table.name) + without}
          className="ledge-icon-button"
          aria-label={`Remove the filter: ${text}`}
        >
          <X />
        </Link>
      </span>
    );
  });
}
