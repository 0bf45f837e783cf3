Attribute VB_Name = "Ribbon"
' The ribbon's callbacks.
Option Explicit

Public Sub xlrlOnRun(control As Object)
    xlrlRun CStr(control.Tag)
End Sub

Public Sub xlrlOnNew(control As Object)
    On Error GoTo Missing
    Workbooks.Add OwnFile(CStr(control.Tag) & ".xlsx")
    Exit Sub
Missing:
    MsgBox "The templates are missing. Open a terminal and run: xlrl addin install", vbExclamation, "xlrl"
End Sub

' Result sheets hold no formulas, so a copy of them stands on its own.
Public Sub xlrlOnSaveResults(control As Object)
    Dim titles() As Variant, count As Long, sheet As Worksheet, target As Variant
    If ActiveWorkbook Is Nothing Then Exit Sub
    For Each sheet In ActiveWorkbook.Worksheets
        If IsResult(sheet) And sheet.Visible = xlSheetVisible Then
            ReDim Preserve titles(count)
            titles(count) = sheet.Name
            count = count + 1
        End If
    Next sheet
    If count = 0 Then
        MsgBox "This workbook has no results yet. Click Solve first.", vbInformation, "xlrl"
        Exit Sub
    End If
    target = Application.GetSaveAsFilename("Results.xlsx")
    If VarType(target) = vbBoolean Then Exit Sub
    If Right$(target, 1) = "." Then target = Left$(target, Len(target) - 1)
    If LCase$(Right$(target, 5)) <> ".xlsx" Then target = target & ".xlsx"
    On Error GoTo Failed
    ActiveWorkbook.Worksheets(titles).Copy
    ActiveWorkbook.SaveAs target, xlOpenXMLWorkbook
    Exit Sub
Failed:
    MsgBox "The results were not saved: " & Err.Description, vbExclamation, "xlrl"
End Sub

Public Sub xlrlOnHelp(control As Object)
    MsgBox "New makes a workbook with an example. Its Start sheet says what to fill in." & vbNewLine & vbNewLine & _
        "Check lists every problem with a link to its cell." & vbNewLine & vbNewLine & _
        "Solve runs the Method on the Settings sheet. Methods runs another." & vbNewLine & vbNewLine & _
        "Cancel stops a solve, and keeps the best plan so far." & vbNewLine & vbNewLine & _
        "Save results copies the result sheets to a file without macros." & vbNewLine & vbNewLine & _
        "If a button does nothing, open a terminal and run: xlrl doctor", vbInformation, "xlrl"
End Sub

Private Function IsResult(ByVal sheet As Worksheet) As Boolean
    On Error Resume Next
    IsResult = (sheet.Names("xlrl_result").RefersTo = "=""" & sheet.Name & """")
End Function
