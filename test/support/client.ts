export * from "#ledge/testing";
