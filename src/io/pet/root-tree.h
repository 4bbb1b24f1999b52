// The trees of a ROOT file, as far as their branches hold one plain number for each entry.
#pragma once

#include "base/array.h"
#include "io/pet/root-record.h"

typedef struct {
  char name[MI_ROOT_NAME_SIZE];
  MiElement element;
  GArray *baskets; // of guint64, their positions
  guint64 stored;  // the entries that those hold

  // Reading.
  GByteArray *buffer;
  guint next_basket;
  gsize next, available;
} MiRootBranch;

typedef struct {
  GBytes *file;
  guint64 entries;
  GArray *branches; // of MiRootBranch
} MiRootTree;

// Errors do not name the file.

// Of MiRootKey: the newest cycle of each tree in the top directory.
GArray *mi_root_list_trees(GBytes *file, GError **error);
MiRootTree *mi_root_tree_open(GBytes *file, const MiRootKey *key, GError **error);
void mi_root_tree_free(MiRootTree *tree);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiRootTree, mi_root_tree_free)

// NULL where there is none.
MiRootBranch *mi_root_tree_branch(const MiRootTree *tree, const char *name);
// The branch's next entry.
gboolean mi_root_branch_next(MiRootBranch *branch, GBytes *file, double *value, GError **error);
