window_sources += files('commands.c', 'dialog-parts.c', 'errand.c', 'import-dialog.c', 'scanner-editor.c')
