import { createAction } from "#ledge/actions/server";
import { notify } from "#ledge/audience/server";
import { op } from "#ledge/data";
import { sendMail } from "#ledge/mail/server";
import { PostPublishedMail } from "./mails.tsx";
import { posts } from "./tables.ts";

export const publishPost = createAction({
  name: "publishPost",
  label: "Publish",
  table: posts,
  verb: "publish",
  when: { published: false },
  refusal: "This post is already published.",
  confirm: "Publish this post? Everyone will be able to read it, and its author gets a mail.",
  success: "Published.",
  previewable: true,
  // `row` comes from the database, so nothing in the request can reach the mail.
  run: ({ row, user, origin }) => [
    op.update(posts, row._key, { published: true, publishedAt: new Date() }),
    sendMail({
      to: { userId: row.authorId ?? "" },
      subject: `Published: ${row.title}`,
      react: <PostPublishedMail title={row.title} editor={user?.name} href={`${origin}/posts/${row.slug}`} />,
    }),
    notify({
      to: { userId: row.authorId ?? "" },
      title: `Published: ${row.title}`,
      href: `/posts/${row.slug}`,
    }),
  ],
});

export const unpublishPost = createAction({
  name: "unpublishPost",
  label: "Unpublish",
  table: posts,
  verb: "publish",
  when: { published: true },
  refusal: "This post is a draft.",
  confirm: "Take this post off the site? It becomes a draft again.",
  success: "Unpublished.",
  previewable: true,
  run: ({ row }) => op.update(posts, row._key, { published: false, publishedAt: null }),
});
