"""---
title: Control
description: Find the best long-run policy under limits on averages.
---"""

from tools.site.api import area_page

print(area_page("control"))
