import type { ComponentType } from "react";
import { useParams } from "react-router";
import {
  ActionProvider,
  Field,
  FieldsProvider,
  type InputProps,
  SaveError,
  Submit,
  useAction,
  useFields,
} from "#ledge/forms";
import { LedgeError } from "#ledge/schema";
import { useForms, useGivenProps, useLog } from "./bench.ts";

function Values({ label }: { label: string }) {
  const { fields, setField, setFields } = useFields();
  return (
    <fieldset aria-label={label}>
      <output>{JSON.stringify(fields)}</output>
      <button type="button" onClick={() => setField("town", "Oslo")}>
        Set one
      </button>
      <button type="button" onClick={() => setFields({ town: "Bergen", stops: [1, 2] })}>
        Set two
      </button>
    </fieldset>
  );
}

function Fields() {
  return (
    <FieldsProvider defaultValues={{ town: "Dover", seats: 2 }}>
      <Field name="seats" type="number" />
      <Values label="Outer" />
      <FieldsProvider>
        <Values label="Inner" />
      </FieldsProvider>
    </FieldsProvider>
  );
}

function Call() {
  const { submit, loading, error, result } = useAction();
  return (
    <>
      <output>{JSON.stringify({ loading, error: error?.detail, result })}</output>
      <button type="button" onClick={() => void submit({ q: "South" })}>
        Look south
      </button>
      <button type="button" onClick={() => void submit({ q: "" })}>
        Look nowhere
      </button>
    </>
  );
}

async function findRegions({ q, limit = 5 }: Record<string, unknown>) {
  if (!q) throw new LedgeError(422, "Say what to look for.", { errors: { q: "Type a word." } });
  const response = await fetch(
    `/api/v1/regions?${new URLSearchParams({ q, limit } as Record<string, string>)}`,
  );
  const { data } = (await response.json()) as { data: { name: string }[] };
  return data.map(({ name }) => name);
}

function Action() {
  const log = useLog();
  return (
    <ActionProvider
      action={findRegions}
      params={{ q: "North", limit: 1 }}
      onResult={(result) => log("result", result)}
      onError={({ status }) => log("error", status)}
      {...useGivenProps()}
    >
      <Call />
    </ActionProvider>
  );
}

function RegionSearch({ id, value, onChange }: InputProps) {
  const { Form } = useForms();
  return (
    <>
      <input id={id} value={value} readOnly />
      <Form aria-label="Search" action={findRegions} onResult={(names) => onChange(String(names))}>
        <Field name="q" label="Look for" />
        <Submit>Search</Submit>
      </Form>
    </>
  );
}

function Nested() {
  const [{ Form }, log] = [useForms(), useLog()];
  return (
    <Form
      className="ledge-form"
      action={(params) => log("book", params)}
      params={{ trip: 9 }}
      defaultValues={{ seats: 1 }}
    >
      <Field name="passenger" required />
      <Field name="seats" type="number" />
      <Field name="cabin" type="checkbox" />
      <Field name="region" component={RegionSearch} />
      <Submit>Book</Submit>
    </Form>
  );
}

function Named() {
  const [{ Form }, log] = [useForms(), useLog()];
  return (
    <Form action="rename" onResult={() => log("renamed")} {...useGivenProps()}>
      <Field name="newName" />
      <SaveError />
      <Submit />
    </Form>
  );
}

const EXAMPLES: Record<string, ComponentType> = { Fields, Action, Nested, Named };

export default function Primitives() {
  const Example = EXAMPLES[useParams().example ?? ""];
  return Example && <Example />;
}
