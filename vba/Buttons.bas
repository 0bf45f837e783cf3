Attribute VB_Name = "Buttons"
' The macros of a workbook's own buttons, which only pass the click on to the add-in. One for each
' button is added below when the workbook is made.
Option Explicit

Private Sub Forward(ByVal action As String)
    On Error GoTo Missing
    Application.Run "xlrl.xlam!xlrlRun", action
    Exit Sub
Missing:
    MsgBox "These buttons need the xlrl add-in. Close Excel and run xlrl-setup.exe, or in a terminal: " & _
        "xlrl addin install", vbInformation, "xlrl"
End Sub
