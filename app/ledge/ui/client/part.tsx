import {
  Component,
  type ComponentType,
  lazy,
  type ReactElement,
  type ReactNode,
  Suspense,
  useId,
  useState,
} from "react";
import { FailureNotice, type FailureNoticeProps } from "./failure-notice.tsx";
import { loadCode } from "./load-code.ts";

/** React's `lazy` remembers a failure for good, so each one that failed is replaced once its error is shown. */
const renewals = new Set<() => void>();

/** As React's `lazy`, but a load that failed is tried again. Render the result inside a `<Part>`. */
export function lazyPart<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
): (props: Props) => ReactElement {
  const start = (): ComponentType<Props> =>
    lazy(async () => {
      try {
        return { default: await loadCode(load) };
      } catch (error) {
        renewals.add(() => (Loaded = start()));
        throw error;
      }
    });
  let Loaded = start();
  return (props) => <Loaded {...props} />;
}

interface BoundaryProps extends Pick<FailureNoticeProps, "onDismiss"> {
  /** What to show after a failure, in place of the notice. */
  failed?: ReactNode;
  children?: ReactNode;
}

/** Keeps an error in its children from replacing the page. */
export class ErrorBoundary extends Component<BoundaryProps, { failure?: { error: unknown } }> {
  override state: { failure?: { error: unknown } } = {};

  static getDerivedStateFromError(error: unknown): object {
    return { failure: { error } };
  }

  override componentDidCatch(): void {
    for (const renew of renewals) renew();
    renewals.clear();
  }

  override render(): ReactNode {
    const { children, failed, onDismiss } = this.props;
    const { failure } = this.state;
    if (!failure) return children;
    const retry = (): void => this.setState({ failure: undefined });
    return failed ?? <FailureNotice error={failure.error} onRetry={retry} onDismiss={onDismiss} />;
  }
}

/** A part of the page that loads, and fails, by itself. If it throws on the server, the browser renders it. */
export function Part({ loading, children, ...props }: BoundaryProps & { loading?: ReactNode }): ReactElement {
  return (
    <ErrorBoundary {...props}>
      <Suspense fallback={loading}>{children}</Suspense>
    </ErrorBoundary>
  );
}

const UNBOXED = { display: "contents" };

/**
 * A `Part` that the server renders too. If the page changes before the part's code has arrived, React drops the
 * server's HTML for the fallback, so the fallback is a copy of that HTML.
 */
function ServerPart({ children }: { children: ReactNode }): ReactElement {
  const id = useId();
  const [served] = useState(() => ({ __html: globalThis.document?.getElementById(id)?.innerHTML ?? "" }));
  return (
    <div id={id} style={UNBOXED}>
      <Part loading={<div style={UNBOXED} dangerouslySetInnerHTML={served} />}>{children}</Part>
    </div>
  );
}

/** Components that definitions have added to a screen. Each may be a `lazyPart`, and fails by itself. */
export function Parts<Props extends object>({
  of = [],
  props,
}: {
  of?: ComponentType<Props>[];
  props: Props;
}): ReactNode {
  return of.map((Added, index) => (
    // oxlint-disable-next-line react/no-array-index-key -- definitions never change their order
    <ServerPart key={index}>
      <Added {...props} />
    </ServerPart>
  ));
}
