import { useLoaderData, useRevalidator } from "react-router";
import { withLedge } from "#ledge/context/server";
import { EditOnly, EditTrigger, Field, SaveError, Submit, useEditing, ViewOnly } from "#ledge/forms";
import { contacts } from "../../models/lab/tables.ts";
import { useForms, useGivenProps, useLog } from "./bench.ts";

export const loader = withLedge(async ({ db, params }) => (params.key ? db.get(contacts, params.key) : null));

function State() {
  const { editing, isNew, formMode } = useEditing();
  return <output aria-label="State">{JSON.stringify({ editing, isNew, formMode })}</output>;
}

function Details() {
  return (
    <section>
      <div className="ledge-form">
        <Field name="email" emptyText="No address" icon={<span>✉</span>} placeholder="name@example.com" />
        <Field name="phone" type="tel" disabled />
        <Field name="website" type="url" />
        <Field name="pin" type="password" label="Door code" />
        <Field name="age" />
        <Field name="bio" />
        <Field name="source" type="select" options={["fair", { value: "web", label: "Our site" }]} />
        <Field name="plan" />
        <Field name="subscribed" />
        <Field name="regionId" />
      </div>
    </section>
  );
}

export default function Entity() {
  const [{ EntityForm }, log] = [useForms(), useLog()];
  const { revalidate } = useRevalidator();
  return (
    <>
      <EntityForm
        className="ledge-form"
        table={contacts}
        data={useLoaderData<typeof loader>()}
        onCreate={(row) => log("create", row?.name)}
        onSuccess={(row) => log("success", row?.name)}
        onError={({ status }) => log("error", status)}
        onStartEditing={() => log("start")}
        onStopEditing={() => log("stop")}
        {...useGivenProps()}
      >
        <State />
        <ViewOnly>Only looking</ViewOnly>
        <EditOnly>Now editing</EditOnly>
        <Field
          name="name"
          className="own-field"
          labelClassName="own-label"
          inputClassName="own-input"
          valueClassName="own-value"
        />
        <Details />
        <div className="ledge-form-footer">
          <SaveError />
          <Submit />
          <EditTrigger />
        </div>
      </EntityForm>
      <button type="button" onClick={() => void revalidate()}>
        Refresh
      </button>
    </>
  );
}
