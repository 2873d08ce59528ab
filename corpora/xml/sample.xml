<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE shelf SYSTEM "shelf.dtd">
<!-- Two books and a gap. -->
<shelf room="study" lit='no'>
  <book id="1" title="Salt &amp; Pepper">Caf&#233; recipes, <em>all</em> tested</book>
  <book id="2"><![CDATA[if (a < b && c) ...]]></book>
  <gap/>
</shelf>
