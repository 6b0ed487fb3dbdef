"""---
title: Widgets
description: The sliders of these pages, to import into a notebook of your own.
---"""

from tools.site.api import area_page

print(area_page("widgets"))
