import { CalendarDays } from "lucide-react";
import { type ReactElement, useRef } from "react";
import { kindOf } from "../../../core/schema/kinds/index.ts";
import type { InputProps } from "../../forms/components.ts";
import { TextInput } from "./text.tsx";

/** Text, so that a date can be typed or pasted in any spelling, with the browser's calendar beside it. */
export function DateInput(props: InputProps): ReactElement {
  const { field, value, onChange, disabled } = props;
  const calendar = useRef<HTMLInputElement>(null);
  const hasTime = kindOf(field).cellType !== "date";
  const [, day, time = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d))?/.exec(value) ?? [];
  const picker = (
    <span className="ledge-calendar ledge-needs-script">
      <input
        ref={calendar}
        type={hasTime ? "datetime-local" : "date"}
        tabIndex={-1}
        aria-hidden
        min={hasTime ? undefined : field.min}
        max={hasTime ? undefined : field.max}
        value={day ? day + (hasTime ? `T${time}` : "") : ""}
        onChange={(event) => onChange(event.target.value.replace("T", " "))}
      />
      <button
        type="button"
        className="ledge-icon-button"
        title="Open the calendar"
        disabled={disabled}
        onClick={() => calendar.current?.showPicker()}
      >
        <CalendarDays />
      </button>
    </span>
  );
  return (
    <TextInput
      {...props}
      placeholder={props.placeholder ?? (hasTime ? "YYYY-MM-DD HH:MM" : "YYYY-MM-DD")}
      endDecorator={picker}
    />
  );
}
