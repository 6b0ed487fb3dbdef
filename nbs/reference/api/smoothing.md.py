"""---
title: The smoothed method
description: A fast gradient method with proved bounds, for uncertain targets.
---"""

from tools.site.api import area_page

print(area_page("smoothing"))
