#include "app/safety/guard.h"

#include "app/control.h"
#include "app/controls.h"
#include "app/document-work.h"
#include "app/queue/commands.h"
#include "render/choose-file.h"

#define KEY "guard"
#define MOST_LISTED 5

typedef struct {
  GtkWindow *window;
  MiDocument *document;
  MiDiscarding *step; // the latest that was asked about
  GtkWindow *dialog;  // weak
  gboolean awaits_saving;
} Guard;

// What the step would discard.
typedef struct {
  GString *list;
  guint count;
  gboolean settings;
  MiResult *result; // the newest one that can be saved, or NULL
} Losses;

G_GNUC_PRINTF(2, 3) static void add_loss(Losses *losses, const char *format, ...) {
  if (++losses->count > MOST_LISTED) {
    g_string_append(losses->list, losses->count == MOST_LISTED + 1 ? "\n…" : "");
    return;
  }
  va_list arguments;
  va_start(arguments, format);
  g_string_append(losses->list, losses->count > 1 ? "\n" : "");
  g_string_append_vprintf(losses->list, format, arguments);
  va_end(arguments);
}

static void add_queue(Losses *losses, MiQueue *queue) {
  guint unfinished =
      mi_queue_count(queue, MI_QUEUE_WAITING) + mi_queue_count(queue, MI_QUEUE_RUNNING);
  guint unsaved = mi_queue_count(queue, MI_QUEUE_UNSAVED);
  if (unfinished > 0)
    add_loss(losses,
             ngettext("%u study in the queue is not finished.",
                      "%u studies in the queue are not finished.", unfinished),
             unfinished);
  if (unsaved > 0)
    add_loss(losses,
             ngettext("%u result in the queue could not be saved.",
                      "%u results in the queue could not be saved.", unsaved),
             unsaved);
}

static void add_results(Losses *losses, MiDocument *document, const MiResult *only) {
  const MiResult *forming = mi_document_get_forming_result(document);
  if (forming && (!only || only == forming))
    add_loss(losses, _("“%s” is still running."), forming->title);
  const GPtrArray *results = mi_document_get_results(document);
  for (guint i = results->len; i-- > 0;) {
    MiResult *result = results->pdata[i];
    if (!result->unsaved || result == forming || (only && only != result))
      continue;
    add_loss(losses, _("The image “%s” is not saved."), result->title);
    losses->result = losses->result ? losses->result : result;
  }
}

// Free its list.
static Losses find_losses(const Guard *self) {
  MiAtStake at_stake = self->step->at_stake;
  Losses losses = {g_string_new("")};
  if (at_stake & MI_AT_STAKE_QUEUE)
    add_queue(&losses, mi_queue_of(self->window));
  losses.settings = (at_stake & MI_AT_STAKE_SETTINGS) && mi_document_is_edited(self->document);
  if (losses.settings)
    add_loss(&losses, _("The study’s settings are not saved."));
  if (at_stake & MI_AT_STAKE_RESULTS)
    add_results(&losses, self->document, self->step->only);
  return losses;
}

static void go_on(Guard *self) {
  g_autoptr(MiDiscarding) step = g_steal_pointer(&self->step);
  g_autoptr(MiDocument) document = g_object_ref(self->document);
  step->go_on(document, step->data);
}

static MiDocument *await_saving(GtkWidget *window) {
  Guard *self = g_object_get_data(G_OBJECT(window), KEY);
  self->awaits_saving = TRUE;
  return self->document;
}

static void save_study(GtkWidget *window, const char *const *paths) {
  mi_document_save_study(await_saving(window), paths[0]);
}

static void save_image(GtkWidget *window, const char *const *paths) {
  mi_document_save_image(await_saving(window), paths[0]);
}

// One thing at a time: the question comes again while anything is left.
static void save_next(Guard *self) {
  GtkWidget *window = GTK_WIDGET(self->window);
  Losses losses = find_losses(self);
  g_string_free(losses.list, TRUE);
  const char *path = mi_document_get_state(self->document)->study_path;
  g_autofree char *name =
      mi_document_suggest_name(self->document, losses.settings ? ".michelo" : "-image.nii");
  if (losses.settings && path) {
    save_study(window, (const char *[]){path, NULL});
  } else if (losses.settings) {
    mi_choose_to_save(window, _("Save Study"), name, save_study);
  } else if (losses.result) {
    mi_document_show_result(self->document, losses.result, -1);
    mi_choose_to_save(window, losses.result->title, name, save_image);
  }
}

static void on_response(Guard *self, const char *response) {
  // The dialog outlives this call, and the window may not.
  gtk_window_set_transient_for(self->dialog, NULL);
  g_signal_handlers_disconnect_by_data(self->dialog, self);
  g_clear_weak_pointer(&self->dialog);
  if (g_str_equal(response, "discard"))
    go_on(self);
  else if (g_str_equal(response, "save"))
    save_next(self);
  else
    g_clear_pointer(&self->step, mi_discarding_free);
}

static void close_dialog(Guard *self) {
  GtkWindow *dialog = self->dialog;
  g_clear_weak_pointer(&self->dialog);
  if (!dialog)
    return;
  g_signal_handlers_disconnect_by_data(dialog, self);
  gtk_window_destroy(dialog);
}

static void ask_or_go_on(Guard *self) {
  Losses losses = find_losses(self);
  g_autofree char *list = g_string_free(losses.list, FALSE);
  if (losses.count == 0) {
    go_on(self);
    return;
  }
  AdwMessageDialog *dialog = mi_discard_dialog_new(self->window, list);
  adw_message_dialog_set_default_response(dialog, "cancel");
  if (losses.settings || losses.result) {
    adw_message_dialog_add_response(dialog, "save",
                                    losses.settings ? _("_Save Study") : _("_Save Image…"));
    adw_message_dialog_set_response_appearance(dialog, "save", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "save");
  }
  g_signal_connect_swapped(dialog, "response", G_CALLBACK(on_response), self);
  g_set_weak_pointer(&self->dialog, GTK_WINDOW(dialog));
  gtk_window_present(self->dialog);
}

static void ask(MiDiscarding *step, gpointer data) {
  Guard *self = data;
  close_dialog(self);
  g_clear_pointer(&self->step, mi_discarding_free);
  self->step = step;
  self->awaits_saving = FALSE;
  ask_or_go_on(self);
}

static void on_saving_ended(Guard *self, gboolean saved) {
  gboolean was_awaited = self->awaits_saving;
  self->awaits_saving = FALSE;
  if (was_awaited && saved && self->step)
    ask_or_go_on(self);
}

static gboolean on_close_request(Guard *self);

// By closing again, so that the window's other handlers have their turn.
static void close_window(MiDocument *document, gpointer data) {
  Guard *self = data;
  g_signal_handlers_disconnect_by_func(self->window, on_close_request, self);
  gtk_window_close(self->window);
}

static gboolean on_close_request(Guard *self) {
  MiDiscarding step = {MI_AT_STAKE_SETTINGS | MI_AT_STAKE_RESULTS | MI_AT_STAKE_QUEUE, close_window,
                       self};
  Guard trial = {self->window, self->document, &step};
  Losses losses = find_losses(&trial);
  g_string_free(losses.list, TRUE);
  if (losses.count > 0)
    mi_document_ask(self->document, step);
  return losses.count > 0;
}

static void on_window_gone(Guard *self) {
  close_dialog(self);
  mi_document_set_asker(self->document, NULL, NULL);
  g_signal_handlers_disconnect_by_data(self->document, self);
  g_signal_handlers_disconnect_by_data(self->window, self);
  g_clear_pointer(&self->step, mi_discarding_free);
  g_object_unref(self->document);
  g_free(self);
}

void mi_guard_install(MiWindow *window) {
  Guard *self = g_new(Guard, 1);
  *self = (Guard){GTK_WINDOW(window), g_object_ref(mi_window_get_document(window))};
  g_object_set_data(G_OBJECT(window), KEY, self);
  mi_document_set_asker(self->document, ask, self);
  g_signal_connect_swapped(self->document, "saving-ended", G_CALLBACK(on_saving_ended), self);
  g_signal_connect_swapped(window, "close-request", G_CALLBACK(on_close_request), self);
  g_signal_connect_swapped(window, "unrealize", G_CALLBACK(on_window_gone), self);
}
