"""---
title: Errors and warnings
description: What a call raises when there is no answer, and when it warns.
---"""

from tools.site.api import area_page

print(area_page("errors"))
