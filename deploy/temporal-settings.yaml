# Lets a migration start again right after an abort.
history.workflowIdReuseMinimalInterval:
  - value: 0s
