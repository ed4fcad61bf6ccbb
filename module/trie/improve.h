/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_IMPROVE_H
#define _STRIDEFIB_IMPROVE_H

#include "trie.h"

int trie_improve(struct trie *trie);

#endif
