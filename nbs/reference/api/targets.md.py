"""---
title: Targets
description: Ranges, balls, noisy measurements and observed counts.
---"""

from tools.site.api import area_page

print(area_page("targets"))
