; xlrl-setup.exe. packing.py defines PROGRAM, VERSION, SETUP and REMOVALS.
Unicode true
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor zlib

!include LogicLib.nsh
!include MUI2.nsh

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\xlrl"
!define FAILED 2
!define IN_USE 3

Name "xlrl ${VERSION}"
OutFile "${SETUP}"
BrandingText " "
InstallDir "$LOCALAPPDATA\Programs\xlrl"
InstallDirRegKey HKCU "${KEY}" InstallLocation

!define MUI_WELCOMEPAGE_TEXT "This adds the xlrl tab to Excel, for you alone. It needs no administrator and no internet.$\r$\n$\r$\nSave your work and close Excel first."
!define MUI_FINISHPAGE_TEXT "Start Excel. On the xlrl tab, click New and then Solve.$\r$\n$\r$\nIf there is no such tab, open a terminal and run: xlrl doctor"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A program that is running cannot be opened for writing.
!macro NoteIfRunning program
  ${If} ${FileExists} "$INSTDIR\${program}"
    ClearErrors
    FileOpen $1 "$INSTDIR\${program}" a
    ${If} ${Errors}
      StrCpy $0 "xlrl is still solving. Wait for it to end"
    ${Else}
      FileClose $1
    ${EndIf}
  ${EndIf}
!macroend

; Nothing is ever closed for the user. A silent run gives up, with all as it was.
!macro WaitUntilClosed
  ${Do}
    StrCpy $0 ""
    !insertmacro NoteIfRunning python.exe
    !insertmacro NoteIfRunning pythonw.exe
    FindWindow $1 XLMAIN
    ${If} $1 <> 0
      StrCpy $0 "Excel is open. Save your work and close it"
    ${EndIf}
    ${If} $0 == ""
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$0, and then click Retry." /SD IDCANCEL IDRETRY`
      SetErrorLevel ${IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

; Leaves the exit status in $0, and what was printed in $1.
!macro Register verb
  nsExec::ExecToStack '"$INSTDIR\python.exe" "$INSTDIR\register.py" ${verb}'
  Pop $0
  Pop $1
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

Section
  !insertmacro WaitUntilClosed

  ; An older version knows best which files are its own.
  ReadRegStr $2 HKCU "${KEY}" InstallLocation
  ${If} $2 != ""
  ${AndIf} ${FileExists} "$2\uninstall.exe"
    DetailPrint "Removing the installed version"
    ExecWait '"$2\uninstall.exe" /S _?=$2' $0
    ${If} $0 == ${IN_USE}
      SetErrorLevel ${IN_USE}
      Abort "The installed version is in use. Close Excel, and run this again."
    ${EndIf}
    Delete "$2\uninstall.exe"
    RMDir "$2"
  ${EndIf}

  ; The uninstaller first, so that an installation that is cut short can be removed.
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${KEY}" DisplayName "xlrl"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
  File /r "${PROGRAM}/*"

  DetailPrint "Adding xlrl to Excel. This takes up to a minute."
  !insertmacro Register add
  ${If} $0 != 0
    MessageBox MB_ICONSTOP "xlrl could not be added to Excel ($0). $1$\r$\nOpen a terminal and run: xlrl doctor" /SD IDOK
    SetErrorLevel ${FAILED}
    Abort
  ${EndIf}
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed
  !insertmacro Register remove
  ${If} $0 != 0
    MessageBox MB_ICONEXCLAMATION "The add-in could not be taken out of Excel ($0). $1$\r$\nDelete xlrl.xlam from $APPDATA\Microsoft\Excel\XLSTART." /SD IDOK
  ${EndIf}
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${KEY}"
SectionEnd
