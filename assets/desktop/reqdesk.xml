<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-reqif+xml">
    <comment>ReqIF requirements document</comment>
    <sub-class-of type="application/xml"/>
    <icon name="reqdesk"/>
    <glob pattern="*.reqif"/>
  </mime-type>
  <mime-type type="application/x-reqifz">
    <comment>ReqIF requirements archive</comment>
    <sub-class-of type="application/zip"/>
    <icon name="reqdesk"/>
    <glob pattern="*.reqifz"/>
  </mime-type>
</mime-info>
