import type { ButtonHTMLAttributes, JSX } from "preact";
import { Icon, type IconName } from "./Icon";

export interface ButtonProps extends ButtonHTMLAttributes {
  /** `primary` for the one main action in sight; `quiet` has no border. */
  kind?: "plain" | "primary" | "quiet";
  small?: boolean;
  icon?: IconName;
  /** The name of a button that shows only an icon. */
  label?: string;
}

export function Button({ kind = "plain", small, icon, label, children, ...rest }: ButtonProps): JSX.Element {
  const classes = `button ${kind}${small ? " small" : ""}${children === undefined ? " square" : ""}`;
  return (
    <button type="button" class={classes} aria-label={label} title={label} {...rest}>
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
