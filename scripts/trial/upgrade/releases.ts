export interface Release {
  version: string;
  commit: string;
  /** The files that an owner wrote for it, to lay over a blank app. A later release may name the same folder. */
  app: string;
  /** The list of what it exported, served and accepted. */
  surface: string;
  /** Of `app` and `surface`. A failing test shows the right one, which is only ever to be copied for a new release. */
  checksum: string;
}

/** Every release that the checkout must be able to take the place of. */
export const RELEASES: Release[] = [
  {
    version: "0.1.0",
    commit: "e60d0fc3ea3ad401733e3f8390c3e43b9f7edb3d",
    app: "test/upgrade/0.1.0/app",
    surface: "test/upgrade/0.1.0/surface.json",
    checksum: "26f6d15657dcc2f520106d6468a58e38fa5eb6cf16b7682a531a9e1dda958570",
  },
];
