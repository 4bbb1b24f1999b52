// What the laboratory's pages share: each has one job on the worker at a time, and of those that
// are asked for meanwhile, the latest wins.
#pragma once

#include "app/document.h"
#include "render/plane-view.h"

#include <adwaita.h>

#define MI_TYPE_LAB_PAGE (mi_lab_page_get_type())
G_DECLARE_DERIVABLE_TYPE(MiLabPage, mi_lab_page, MI, LAB_PAGE, AdwBin)

typedef struct {
  // On the worker. It leaves no failure in the context.
  gboolean (*work)(gpointer job, MiCompute *compute, GError **error);
  void (*show)(MiLabPage *self, gpointer job);
  GDestroyNotify free;
} MiLabJobs;

struct _MiLabPageClass {
  AdwBinClass parent_class;
  MiLabJobs jobs;
  // By default the reason stands in place of the pictures.
  void (*fail)(MiLabPage *self, const GError *error);
};

gpointer mi_lab_page_new(GType type, MiDocument *document);
MiDocument *mi_lab_page_get_document(gpointer self);

// A view on the document's renderer. `shading` may be NULL.
MiPlaneView *mi_lab_page_new_view(gpointer self, MiShading *shading, const char *title);
// In a row of views that share a shading, only the last has the colour bar, and room for it.
void mi_lab_place_in_row(MiPlaneView *view, gboolean last);
// Shows the planes, which may be NULL, in views that share a shading, with a window that holds all.
void mi_lab_show_together(MiPlaneView *const *views, MiPlane *const *planes, guint count);
// Adds a small circle at the axes' coordinates to the path.
void mi_lab_trace_dot(cairo_t *cr, const MiFrame *frame, double x, double y);

// Takes over `job`. Hiding the page cancels it.
void mi_lab_page_submit(gpointer self, gpointer job);
// Nothing that was submitted so far will be shown.
void mi_lab_page_cancel(gpointer self);
gboolean mi_lab_page_is_busy(gpointer self);
