rules:
  # Actions are named by their major version, so that users get fixes. Pin them by hash if your policy asks for it.
  unpinned-uses:
    config:
      policies:
        "*": ref-pin
  # Environments are not on every plan, and Arial runs unattended.
  secrets-outside-env:
    disable: true
