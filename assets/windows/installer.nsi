; Installs for one user, so it needs no administrator. tests/packaging/windows gives VERSION, FILES, REMOVALS and OUTPUT.

Target amd64-unicode
!include MUI2.nsh

Name "reqdesk"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\reqdesk"
!define CLASSES "Software\Classes"
!define DOCUMENT "reqdesk.document"

InstallDir "$LOCALAPPDATA\Programs\reqdesk"
InstallDirRegKey HKCU "${UNINSTALL}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "reqdesk"
VIAddVersionKey "FileDescription" "reqdesk setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" ""

!define MUI_ICON "reqdesk.ico"
!define MUI_UNICON "reqdesk.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\reqdesk.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your documents and settings stay."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program can be neither replaced nor deleted, and may hold unsaved work.
!macro WaitUntilClosed
    ${Do}
        ${IfNot} ${FileExists} "$INSTDIR\reqdesk.exe"
            ${Break}
        ${EndIf}
        ClearErrors
        Delete "$INSTDIR\reqdesk.exe"
        ${If} ${Errors}
        ${AndIf} ${Cmd} `MessageBox MB_RETRYCANCEL "Save your work and close reqdesk, then try again." /SD IDCANCEL IDCANCEL`
            Abort
        ${EndIf}
    ${Loop}
!macroend

; The program that had the file type gets it back on uninstalling.
!macro Associate ENDING
    ReadRegStr $0 HKCU "${CLASSES}\${ENDING}" ""
    ${If} $0 != "${DOCUMENT}"
        WriteRegStr HKCU "${UNINSTALL}" "Before${ENDING}" $0
    ${EndIf}
    WriteRegStr HKCU "${CLASSES}\${ENDING}" "" "${DOCUMENT}"
    WriteRegStr HKCU "${CLASSES}\${ENDING}\OpenWithProgids" "${DOCUMENT}" ""
!macroend

!macro Dissociate ENDING
    ReadRegStr $0 HKCU "${CLASSES}\${ENDING}" ""
    ReadRegStr $1 HKCU "${UNINSTALL}" "Before${ENDING}"
    ${If} $0 == "${DOCUMENT}"
        ${If} $1 == ""
            DeleteRegValue HKCU "${CLASSES}\${ENDING}" ""
        ${Else}
            WriteRegStr HKCU "${CLASSES}\${ENDING}" "" $1
        ${EndIf}
    ${EndIf}
    DeleteRegValue HKCU "${CLASSES}\${ENDING}\OpenWithProgids" "${DOCUMENT}"
    DeleteRegKey /ifempty HKCU "${CLASSES}\${ENDING}\OpenWithProgids"
    DeleteRegKey /ifempty HKCU "${CLASSES}\${ENDING}"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
    !insertmacro WaitUntilClosed
    SetOutPath "$INSTDIR"
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\reqdesk.lnk" "$INSTDIR\reqdesk.exe"
    CreateShortcut "$SMPROGRAMS\reqdesk manual.lnk" "$INSTDIR\Read me.html"

    WriteRegStr HKCU "${CLASSES}\${DOCUMENT}" "" "ReqIF requirements document"
    WriteRegStr HKCU "${CLASSES}\${DOCUMENT}\DefaultIcon" "" "$INSTDIR\reqdesk.exe,0"
    WriteRegStr HKCU "${CLASSES}\${DOCUMENT}\shell\open\command" "" '"$INSTDIR\reqdesk.exe" "%1"'
    !insertmacro Associate ".reqif"
    !insertmacro Associate ".reqifz"
    !insertmacro TellExplorer

    WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "reqdesk"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "$INSTDIR\reqdesk.exe,0"
    WriteRegStr HKCU "${UNINSTALL}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
SectionEnd

Section "Uninstall"
    !insertmacro WaitUntilClosed
    !insertmacro Dissociate ".reqif"
    !insertmacro Dissociate ".reqifz"
    DeleteRegKey HKCU "${CLASSES}\${DOCUMENT}"
    DeleteRegKey HKCU "${UNINSTALL}"
    !insertmacro TellExplorer
    Delete "$SMPROGRAMS\reqdesk.lnk"
    Delete "$SMPROGRAMS\reqdesk manual.lnk"

    ; Each file by its name, since the user may keep documents in this folder.
    !include "${REMOVALS}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
SectionEnd
