import type { ReactElement } from "react";
import { Link, useLoaderData } from "react-router";
import { serveActions } from "#ledge/actions/server";
import { PermissionGate } from "#ledge/client";
import { withLedge } from "#ledge/context/server";
import { fileUrl } from "#ledge/files";
import { ActionButton, ActionForm, Markdown } from "#ledge/joy";
import { LedgeError } from "#ledge/schema";
import { addComment, publishPost } from "../../models/blog/actions.tsx";
import { comments, posts, postTags } from "../../models/blog/tables.ts";
import { Byline } from "./byline.tsx";

// No check here says who may see a draft. The rules do, in the query.
export const loader = withLedge(async ({ db, params }) => {
  const post = await db.first(posts, { filter: { slug: params.slug } });
  if (!post) throw new LedgeError(404, "There is no such post.");
  const ofPost = { filter: { postId: post.id }, limit: 500 };
  const [tags, discussion] = await Promise.all([
    db.list(postTags, ofPost),
    db.list(comments, { ...ofPost, sort: ["-id"] }),
  ]);
  return { post, tags: tags.data, discussion: discussion.data.toReversed() };
});

export const action = serveActions(publishPost, addComment);

export default function Post(): ReactElement {
  const { post, tags, discussion } = useLoaderData<typeof loader>();
  const signIn = (
    <p>
      <Link to={`/login?next=/posts/${post.slug}`}>Sign in</Link> to comment.
    </p>
  );
  return (
    <>
      <title>{post.title}</title>
      <article className="blog-post">
        <h1>{post.title}</h1>
        <Byline
          author={post._labels.authorId}
          at={post.published ? post.publishedAt : null}
          extra={post._labels.categoryId}
        />
        <div className="blog-tools">
          <ActionButton action="publishPost" row={post} variant="solid" hideWhenRefused />
          <PermissionGate row={post} verb="update">
            <Link to={`/admin/posts/${post._key}`}>Edit this post</Link>
          </PermissionGate>
        </div>
        {post.coverId && <img src={fileUrl(post.coverId)} alt="" className="blog-cover" />}
        <Markdown>{post.content ?? ""}</Markdown>
        <ul className="blog-tags" aria-label="Tags">
          {tags.map((link) => (
            <li key={link._key}>{link._labels.tagId}</li>
          ))}
        </ul>
      </article>
      <section className="blog-comments">
        <h2>Comments</h2>
        {discussion.map((comment) => (
          <article key={comment._key}>
            <Byline author={comment._labels.authorId} at={comment.createdAt} />
            <p>{comment.body}</p>
          </article>
        ))}
        <PermissionGate action="addComment" row={post} fallback={signIn}>
          <ActionForm action="addComment" row={post} />
        </PermissionGate>
      </section>
    </>
  );
}
