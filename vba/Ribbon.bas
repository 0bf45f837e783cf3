Attribute VB_Name = "Ribbon"
' The ribbon's callbacks.
Option Explicit

Public Sub xlrlOnRun(control As Object)
    xlrlRun CStr(control.Tag)
End Sub

Public Sub xlrlOnNew(control As Object)
    xlrlNew CStr(control.Tag)
End Sub

Public Sub xlrlNew(ByVal model As String)
    On Error GoTo Failed
    Workbooks.Add OwnFile(model & ".xlsx")
    Exit Sub
Failed:
    xlrlTell "The template did not open: " & Err.Description & " " & DOCTOR
End Sub

Public Sub xlrlOnSaveResults(control As Object)
    Dim target As Variant
    If BookToWorkOn() = "" Then Exit Sub
    If IsEmpty(ResultTitles()) Then
        xlrlTell "This workbook has no results yet. Click Solve first."
        Exit Sub
    End If
    target = Application.GetSaveAsFilename("Results.xlsx")
    If VarType(target) = vbBoolean Then Exit Sub
    If Right$(target, 1) = "." Then target = Left$(target, Len(target) - 1)
    If LCase$(Right$(target, 5)) <> ".xlsx" Then target = target & ".xlsx"
    xlrlSaveResults CStr(target)
End Sub

' Result sheets hold no formulas, so a copy of them stands on its own.
Public Sub xlrlSaveResults(ByVal target As String)
    Dim source As Workbook
    On Error GoTo Failed
    Set source = ActiveWorkbook
    source.Worksheets(ResultTitles()).Copy
    If ActiveWorkbook.Name = source.Name Then Err.Raise 1004, , "Excel made no copy."
    ActiveWorkbook.SaveAs target, xlOpenXMLWorkbook
    Exit Sub
Failed:
    xlrlTell "The results were not saved: " & Err.Description & " Try another name or folder."
End Sub

Private Function ResultTitles() As Variant
    Dim titles() As Variant, count As Long, sheet As Worksheet
    For Each sheet In ActiveWorkbook.Worksheets
        If IsResult(sheet) And sheet.Visible = xlSheetVisible Then
            ReDim Preserve titles(count)
            titles(count) = sheet.Name
            count = count + 1
        End If
    Next sheet
    If count > 0 Then ResultTitles = titles
End Function

Public Sub xlrlOnHelp(control As Object)
    xlrlTell "New makes a workbook with an example. Its Start sheet says what to fill in." & vbNewLine & vbNewLine & _
        "Add sheet adds an optional sheet, with hints." & vbNewLine & vbNewLine & _
        "Check lists every problem with a link to its cell." & vbNewLine & vbNewLine & _
        "Solve runs the Method on the Settings sheet. Methods asks another question." & vbNewLine & vbNewLine & _
        "Cancel stops a solve, and keeps the best plan so far." & vbNewLine & vbNewLine & _
        "Save results copies the result sheets to a file without macros." & vbNewLine & vbNewLine & _
        "If a button does nothing, open a terminal and run: xlrl doctor"
End Sub
