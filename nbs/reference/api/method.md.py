"""---
title: The chapters' functions
description: The method itself, on plain arrays. Each chapter derives its own.
---"""

from tools.site.api import area_page

print(area_page("method"))
