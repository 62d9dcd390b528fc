import { defineKindComponents, type InputProps, nativeProps } from "#ledge/forms";
import { defineKind, InvalidValue, operatorSets } from "#ledge/schema";

declare module "#ledge/schema" {
  interface ColumnKinds {
    color: { swatches?: string[] };
  }
}

function readColor(input: unknown): string {
  const digits = typeof input === "string" && /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(input.trim())?.[1];
  if (!digits) throw new InvalidValue("Enter a colour such as #c2410c.");
  return `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`.toLowerCase();
}

export const color = defineKind({
  name: "color",
  options: { swatches: (given = []) => [given].flat().map(readColor) },
  operators: operatorSets.choice,
  parse: readColor,
  format: (value) => (typeof value === "string" ? value.toUpperCase() : JSON.stringify(value)),
  jsonSchema: () => ({ type: "string", pattern: "^#[0-9a-f]{6}$" }),
});

function Swatch({ fill }: { fill: string }) {
  return (
    <svg width={12} height={12} role="img" aria-label={`Swatch ${fill}`}>
      <circle cx={6} cy={6} r={6} fill={fill} />
    </svg>
  );
}

function ColorInput(props: InputProps) {
  const swatches = [props.field.kindOptions?.swatches].flat().filter((one) => typeof one === "string");
  return (
    <div>
      <input {...nativeProps(props)} type="text" placeholder="#rrggbb" />
      {swatches.map((swatch) => (
        <button key={swatch} type="button" onClick={() => props.onChange(swatch)}>
          <Swatch fill={swatch} />
        </button>
      ))}
    </div>
  );
}

export const colorComponents = defineKindComponents(color, {
  input: ColorInput,
  cell: ({ text }) => (
    <>
      <Swatch fill={text} /> {text}
    </>
  ),
});
