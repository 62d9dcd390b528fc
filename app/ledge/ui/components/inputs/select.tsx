import Input from "@mui/joy/Input";
import { ChevronDown } from "lucide-react";
import type { ReactElement } from "react";
import type { InputProps } from "../../forms/components.ts";
import { Options } from "../../forms/plain-inputs.tsx";
import { joyProps } from "./text.tsx";

// Joy's own Select is blank before hydration, and would post an empty value.
export function SelectInput(props: InputProps): ReactElement {
  return (
    <Input
      {...joyProps(props)}
      data-select
      startDecorator={props.icon}
      endDecorator={<ChevronDown />}
      slotProps={{
        input: { component: "select", ref: props.inputRef, children: <Options {...props} />, ...props.aria },
      }}
    />
  );
}
