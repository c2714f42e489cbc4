import type { ButtonHTMLAttributes, JSX } from "preact";
import { Icon, type IconName } from "./Icon";

export interface ButtonProps extends ButtonHTMLAttributes {
  /** `primary` for the one main action in sight; `quiet` has no border. */
  kind?: "plain" | "primary" | "quiet";
  small?: boolean;
  /** Goes to the end of its row. */
  push?: boolean;
  icon?: IconName;
  /** The name of a button that shows only an icon. */
  label?: string;
}

export function Button(props: ButtonProps): JSX.Element {
  const { kind = "plain", small, push, icon, label, children, ...rest } = props;
  const classes = ["button", kind, small && "small", push && "push", children === undefined && "square"];
  return (
    <button
      type="button"
      class={classes.filter(Boolean).join(" ")}
      aria-label={label}
      title={label}
      {...rest}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

/** A small cross, which closes or removes what it stands by. */
export function CloseButton(props: ButtonProps & { label: string }): JSX.Element {
  return <Button kind="quiet" small icon="close" {...props} />;
}
