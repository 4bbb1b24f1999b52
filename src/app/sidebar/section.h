// One group of the sidebar: a heading, and the rows of the settings that matter now.
#pragma once

#include "app/document.h"

#define MI_TYPE_SECTION_VIEW (mi_section_view_get_type())
G_DECLARE_FINAL_TYPE(MiSectionView, mi_section_view, MI, SECTION_VIEW, GtkBox)

GtkWidget *mi_section_view_new(MiDocument *document, MiSection section);
// Shows those of `settings` that belong to this section, in their order.
void mi_section_view_show(MiSectionView *self, const GPtrArray *settings);
