// Prints every text of the window in the user's language, for test-translation.py.
#include "base/translation.h"
#include "study/examples.h"
#include "support/window.h"

#include <locale.h>
#include <stdio.h>

static void print_texts(GtkWidget *widget) {
  if (GTK_IS_LABEL(widget))
    puts(gtk_label_get_label(GTK_LABEL(widget)));
  if (gtk_widget_get_tooltip_text(widget))
    puts(gtk_widget_get_tooltip_text(widget));
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    print_texts(child);
}

int main(void) {
  setlocale(LC_ALL, "");
  mi_translation_init();
  MiWindow *window = mi_test_window_new(NULL);
  print_texts(GTK_WIDGET(window));
  for (const char *const *name = MI_WORDS("faults", "ct"); *name; name++) {
    mi_document_open(mi_window_get_document(window), mi_example_find(*name, NULL), NULL, NULL);
    mi_test_activate(window, "view", "both");
    mi_test_settle(window);
    print_texts(GTK_WIDGET(window));
  }
  gtk_window_destroy(GTK_WINDOW(window));
  return 0;
}
