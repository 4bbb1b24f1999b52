#include "app/pages.h"

#include "app/ct/data-page.h"
#include "app/ct/scanner-page.h"
#include "app/image/image-page.h"
#include "app/lab/lab.h"
#include "app/pet/data-page.h"
#include "app/pet/scanner-page.h"

#include <adwaita.h>

typedef GtkWidget *(*PageFunc)(MiDocument *document);

enum {
  IMAGE,
  DATA,
  SCANNER,
  PROJECTORS,
  EM,
  ACQUISITION,
  N_PAGES,
};

// Those without a function depend on the modality.
static const struct {
  const char *name;
  PageFunc func;
} pages[N_PAGES] = {
    [IMAGE] = {"image", mi_image_page_new},
    [DATA] = {"data"},
    [SCANNER] = {"scanner"},
    [PROJECTORS] = {"projectors", mi_projectors_page_new},
    [EM] = {"em", mi_em_page_new},
    [ACQUISITION] = {"acquisition", mi_acquisition_page_new},
};

static const struct {
  const MiModality *modality;
  PageFunc data, scanner;
} modality_pages[] = {
    {&mi_modality_pet, mi_pet_data_page_new, mi_pet_scanner_page_new},
    {&mi_modality_ct, mi_ct_data_page_new, mi_ct_scanner_page_new},
};

struct _MiPages {
  GtkBox parent;
  MiDocument *document;
  const MiModality *modality; // of the pages in the slots
  AdwBin *slots[N_PAGES];     // each is filled when it is first shown
};

G_DEFINE_FINAL_TYPE(MiPages, mi_pages, GTK_TYPE_BOX)

static PageFunc page_func(const MiPages *self, int page) {
  for (gsize i = 0; !pages[page].func && i < G_N_ELEMENTS(modality_pages); i++)
    if (modality_pages[i].modality == self->modality)
      return page == DATA ? modality_pages[i].data : modality_pages[i].scanner;
  return pages[page].func;
}

static void fill_slots(MiPages *self) {
  for (int page = 0; page < N_PAGES; page++)
    if (gtk_widget_get_visible(GTK_WIDGET(self->slots[page])) &&
        !adw_bin_get_child(self->slots[page]) && page_func(self, page))
      adw_bin_set_child(self->slots[page], page_func(self, page)(self->document));
}

static void on_scan_changed(MiPages *self) {
  const MiScan *scan = mi_document_get_scan(self->document);
  if (!scan || scan->modality == self->modality)
    return;
  self->modality = scan->modality;
  adw_bin_set_child(self->slots[DATA], NULL);
  adw_bin_set_child(self->slots[SCANNER], NULL);
  fill_slots(self);
}

void mi_pages_show(MiPages *self, const char *view) {
  for (int page = 0; page < N_PAGES; page++)
    gtk_widget_set_visible(GTK_WIDGET(self->slots[page]),
                           g_str_equal(view, pages[page].name) ||
                               (g_str_equal(view, "both") && page <= DATA));
  fill_slots(self);
}

gboolean mi_pages_shows_laboratory(MiPages *self) {
  for (int page = PROJECTORS; page <= ACQUISITION; page++)
    if (gtk_widget_get_visible(GTK_WIDGET(self->slots[page])))
      return TRUE;
  return FALSE;
}

const char *mi_pages_find_view(const char *name) {
  static const char *const views[][2] = {
      {"slices", "image"},     {"sinogram", "data"}, {"michelogram", "data"},
      {"projections", "data"}, {"both", "both"},
  };
  for (int page = 0; page < N_PAGES; page++)
    if (g_ascii_strcasecmp(name, pages[page].name) == 0)
      return pages[page].name;
  for (gsize i = 0; i < G_N_ELEMENTS(views); i++)
    if (g_ascii_strcasecmp(name, views[i][0]) == 0)
      return views[i][1];
  return NULL;
}

static void finalize(GObject *object) {
  g_object_unref(MI_PAGES(object)->document);
  G_OBJECT_CLASS(mi_pages_parent_class)->finalize(object);
}

static void mi_pages_class_init(MiPagesClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void mi_pages_init(MiPages *self) {
  g_object_set(self, "homogeneous", TRUE, "hexpand", TRUE, "vexpand", TRUE, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(self), "pages");
  for (int page = 0; page < N_PAGES; page++) {
    self->slots[page] = g_object_new(ADW_TYPE_BIN, "visible", FALSE, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->slots[page]));
  }
}

GtkWidget *mi_pages_new(MiDocument *document) {
  MiPages *self = g_object_new(MI_TYPE_PAGES, NULL);
  self->document = g_object_ref(document);
  // Connected before any page is, so that a page never sees a scan of the other modality.
  g_signal_connect_object(document, "scan-changed", G_CALLBACK(on_scan_changed), self,
                          G_CONNECT_SWAPPED);
  return GTK_WIDGET(self);
}
