"""---
title: Densities
description: Fit a density on an interval, a line or a box.
---"""

from tools.site.api import area_page

print(area_page("densities"))
