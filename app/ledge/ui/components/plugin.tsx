import Alert from "@mui/joy/Alert";
import Button from "@mui/joy/Button";
import FormLabel from "@mui/joy/FormLabel";
import { kindInput } from "../forms/kind-input.tsx";
import { createFormPlugin } from "../forms/plugin.ts";
import { DateInput } from "./inputs/date.tsx";
import { MarkdownInput } from "./inputs/markdown.tsx";
import { ReferenceInput } from "./inputs/reference.tsx";
import { SelectInput } from "./inputs/select.tsx";
import { TagsInput } from "./inputs/tags.tsx";
import { JsonInput, LongTextInput, TextInput } from "./inputs/text.tsx";

const KindInput = kindInput("input");

/** Forms in Joy. Checkboxes, radios and file inputs stay native, since Joy's show nothing before hydration. */
export const joyPlugin = createFormPlugin({
  components: {
    textInput: TextInput,
    numberInput: TextInput,
    textarea: LongTextInput,
    select: SelectInput,
    dateInput: DateInput,
    referenceInput: ReferenceInput,
    fileInput: KindInput,
    kindInput: KindInput,
    tagsInput: TagsInput,
    jsonInput: JsonInput,
    markdownInput: MarkdownInput,
    label: ({ required, ...props }) => <FormLabel {...props} data-required={required} />,
    button: (props) => <Button type="button" size="sm" variant="outlined" color="neutral" {...props} />,
    submitButton: ({ pending, danger, ...props }) => (
      <Button
        type={props.onClick ? "button" : "submit"}
        size="sm"
        color={danger ? "danger" : "primary"}
        aria-busy={pending}
        {...props}
      />
    ),
    alert: (props) => <Alert size="sm" color="danger" {...props} />,
  },
});
