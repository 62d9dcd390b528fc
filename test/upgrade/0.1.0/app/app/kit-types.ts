// Every type that the kit exports.
export type {
  ActionState,
  InterfaceSource,
  ResourceContext,
  SingleState,
  TableInterface,
  TableQuery,
  TableState,
  Viewer,
} from "#ledge/client";
export type { Ledge, RouteArgs } from "#ledge/context/server";
export type { Grant, ModelOptions, Operation, Role, User, Where } from "#ledge/data";
export type { CommitResult, Database } from "#ledge/data/server";
export type { StoredFile } from "#ledge/files/server";
export type {
  AutoFormProps,
  EntityFormProps,
  FieldProps,
  FormComponents,
  FormPlugin,
  InputProps,
} from "#ledge/forms";
export type { StepOptions, Steps } from "#ledge/jobs/server";
export type {
  CardHandle,
  ResourceFolder,
  ResourceHeader,
  ResourceItem,
  ResourceManagerProps,
  ResourceMenuItem,
  ResourceOperation,
  StoredFormProps,
} from "#ledge/joy";
export type { EmailMessage, EmailProvider } from "#ledge/mail/server";
export type {
  ColumnOptions,
  FieldMeta,
  FieldName,
  Filter,
  KindName,
  Page,
  Problem,
  Query,
  Row,
  RowOf,
  TableMeta,
  Value,
  Values,
  ValuesOf,
  WritableOf,
} from "#ledge/schema";
export type { FormSchema, StoredField } from "#ledge/stored-forms";
export type { CsvType } from "#ledge/transfer";
