import type { ComponentType } from "react";
import { useForm, useWatch } from "react-hook-form";
import { useParams, useLocation } from "react-router";
import {
  createAutoForm,
  createFormPlugin,
  createResolver,
  type InputProps,
  introspectTable,
} from "#ledge/forms";
import { contacts } from "../../models/lab/tables.ts";
import { useForms, useLog } from "./bench.ts";

function Create() {
  const [{ AutoForm }, log] = [useForms(), useLog()];
  return <AutoForm table={contacts} mode="create" onSubmit={(values) => log("submit", values)} />;
}

function Edit() {
  const [{ AutoForm }, log] = [useForms(), useLog()];
  const data = { id: 7, name: "Ada", age: 36, plan: "team", subscribed: false } as const;
  return <AutoForm table={contacts} mode="edit" data={data} onSubmit={(values) => log("submit", values)} />;
}

function Transitions() {
  const [{ AutoForm }, log] = [useForms(), useLog()];
  const table = introspectTable(contacts);
  const fields = table.fields
    .filter(({ name }) => name === "plan")
    .map((field) => ({ ...field, options: ["a", "b", "c"], transitions: { a: ["b"], b: ["c"] } }));
  return (
    <AutoForm
      table={{ ...table, fields }}
      data={{ plan: "a" }}
      onSubmit={(values) => log("submit", values)}
    />
  );
}

function Stepper({ id, value, onChange }: InputProps) {
  return (
    <button type="button" id={id} onClick={() => onChange(String(Number(value) + 1))}>
      {value}
    </button>
  );
}

function Options() {
  const [{ AutoForm }, log] = [useForms(), useLog()];
  return (
    <AutoForm
      table={contacts}
      mode="create"
      exclude={["pin", "website", "regionId"]}
      fields={{
        name: {
          label: "Full name",
          placeholder: "As in the passport",
          help: "Both names, please.",
          validate: (name) => (name.includes(" ") ? undefined : "Add a family name."),
        },
        email: { validate: (email) => (email ? undefined : "We need an address.") },
        source: { hidden: true, default: "fair" },
        age: { component: Stepper, default: 30 },
        plan: { component: "radio" },
      }}
      layout={[
        [{ field: "name", width: 3 }, "age"],
        { section: "Reach", description: "How to get in touch.", fields: [["phone", "email"]] },
      ]}
      onSubmit={(values) => log("submit", values)}
    />
  );
}

function OwnInstance() {
  const [{ AutoForm }, log] = [useForms(), useLog()];
  const form = useForm();
  const { name, plan } = useWatch({ control: form.control });
  return (
    <>
      <output>{`${name} is on ${plan}`}</output>
      <button type="button" onClick={() => form.setValue("age", 50)}>
        Make fifty
      </button>
      <AutoForm table={contacts} mode="create" form={form} onSubmit={(values) => log("submit", values)} />
    </>
  );
}

function ByName() {
  const [{ AutoForm }, log] = [useForms(), useLog()];
  const params = new URLSearchParams(useLocation().search);
  return (
    <>
      <AutoForm
        aria-label="First"
        table={params.get("table") ?? "contacts"}
        rowKey={params.get("key") ?? undefined}
        onSuccess={(row) => log("saved", row?._key)}
      />
      <AutoForm aria-label="Second" table="regions" />
    </>
  );
}

function Resolver() {
  const log = useLog();
  const { register, handleSubmit, formState } = useForm({ resolver: createResolver(contacts) });
  const shown = introspectTable(contacts).fields.filter(({ name }) => name === "name" || name === "age");
  return (
    <form onSubmit={(event) => void handleSubmit((values) => log("submit", values))(event)}>
      {shown.map(({ name, label }) => (
        <p key={name}>
          <input aria-label={label} aria-describedby={`${name}-error`} {...register(name)} />
          <span id={`${name}-error`}>{formState.errors[name]?.message as string}</span>
        </p>
      ))}
      <button type="submit">Create</button>
    </form>
  );
}

function marked(part: string, type = "text") {
  return function Marked({ id, value, onChange }: InputProps) {
    return (
      <input id={id} type={type} title={part} value={value} onChange={(e) => onChange(e.target.value)} />
    );
  };
}

const OwnAutoForm = createAutoForm(
  createFormPlugin({
    components: {
      textInput: marked("own text"),
      numberInput: marked("own number"),
      select: marked("own select"),
      checkbox: marked("own checkbox"),
      form: (props) => <form {...props} aria-label="Own form" />,
      submitButton: ({ children }) => <button type="submit">{children} it</button>,
    },
  }),
);

function OwnPlugin() {
  const log = useLog();
  return <OwnAutoForm table={contacts} mode="create" onSubmit={(values) => log("submit", values)} />;
}

const OwnFileForm = createAutoForm(createFormPlugin({ components: { fileInput: marked("own file") } }));

function OwnFileInput() {
  return <OwnFileForm table="posts" />;
}

const EXAMPLES: Record<string, ComponentType> = {
  Create,
  Edit,
  Transitions,
  Options,
  OwnInstance,
  ByName,
  Resolver,
  OwnPlugin,
  OwnFileInput,
};

export default function AutoForms() {
  const Example = EXAMPLES[useParams().example ?? ""];
  return Example && <Example />;
}
