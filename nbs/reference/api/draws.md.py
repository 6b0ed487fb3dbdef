"""---
title: Draws
description: Sample from a density, or fit one whose states cannot be listed.
---"""

from tools.site.api import area_page

print(area_page("draws"))
