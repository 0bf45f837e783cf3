Attribute VB_Name = "Pointers"
' Finds what of the planner's points at result sheets. It changes nothing.
Option Explicit

Private found As String
Private unsure As Boolean

Public Sub FindPointers(ByVal book As Workbook)
    Dim other As Workbook
    found = ""
    unsure = False
    For Each other In Workbooks
        If other.Name = book.Name Or HasLinks(other) Then LookInBook other
    Next other
End Sub

' Also true if something could not be read, such as hidden formulas. A colon follows the first of a
' range of sheets.
Public Function IsPointedAt(ByVal title As String) As Boolean
    IsPointedAt = unsure Or InStr(found, title & "'") > 0 Or InStr(found, title & ":") > 0
End Function

Private Sub Keep(ByVal text As String)
    Dim at As Long, piece As String
    at = InStr(text, "Result ")
    Do While at > 0
        piece = Split(Mid$(text, at, 33), "!")(0)
        If InStr(found, piece) = 0 Then found = found & piece & vbLf
        at = InStr(at + 1, text, "Result ")
    Loop
End Sub

Private Function HasLinks(ByVal book As Object) As Boolean
    On Error Resume Next
    HasLinks = IsArray(book.LinkSources(xlExcelLinks))
End Function

Private Sub LookInBook(ByVal book As Workbook)
    Dim sheet As Object, holder As Object, named As Object
    On Error GoTo Unread
    For Each named In book.Names
        If Not IsBuiltIn(named.Name) Then Keep named.Name & named.RefersTo
    Next named
    For Each sheet In book.Sheets
        If TypeName(sheet) = "Chart" Then
            LookInChart sheet
        ElseIf Not IsResult(sheet) Then
            LookInCells sheet
            For Each holder In sheet.ChartObjects
                LookInChart holder.Chart
            Next holder
            LookInShapes sheet
            LookInRules sheet
            LookInDropDowns sheet
            LookInPivots sheet
            LookInSparklines sheet
        End If
    Next sheet
    Exit Sub
Unread:
    unsure = True
End Sub

' The names that every result sheet comes with.
Private Function IsBuiltIn(ByVal fullName As String) As Boolean
    Dim ending As Variant
    For Each ending In Array("xlrl_result", "Print_Area", "Print_Titles", "_FilterDatabase")
        If Right$(fullName, Len(ending)) = ending Then IsBuiltIn = True
    Next ending
End Function

Private Sub LookInCells(ByVal sheet As Object)
    Dim c As Long, strip As Object, some As Variant, formulas As Variant, formula As Variant
    For c = 1 To sheet.UsedRange.Columns.Count
        Set strip = sheet.UsedRange.Columns(c)
        some = strip.HasFormula
        If IsNull(some) Then some = True
        If some Then
            formulas = strip.Formula
            If Not IsArray(formulas) Then formulas = Array(formulas)
            For Each formula In formulas
                If Left$(formula, 1) = "=" Then Keep formula
            Next formula
        End If
    Next c
End Sub

Private Sub LookInChart(ByVal drawn As Object)
    Dim plotted As Object
    For Each plotted In drawn.SeriesCollection
        Keep plotted.Formula
    Next plotted
    On Error Resume Next
    Keep drawn.ChartTitle.Formula
End Sub

' From here on an error means that there is no such thing, or that it has no formula.

Private Sub LookInShapes(ByVal sheet As Object)
    Dim i As Long, count As Long
    On Error Resume Next
    count = sheet.Shapes.Count
    For i = 1 To count
        Keep sheet.Shapes(i).DrawingObject.Formula
        Keep sheet.Shapes(i).ControlFormat.ListFillRange
    Next i
End Sub

Private Sub LookInRules(ByVal sheet As Object)
    Dim i As Long, count As Long
    On Error Resume Next
    count = sheet.Cells.FormatConditions.Count
    For i = 1 To count
        Keep sheet.Cells.FormatConditions(i).Formula1
        Keep sheet.Cells.FormatConditions(i).Formula2
    Next i
End Sub

Private Sub LookInDropDowns(ByVal sheet As Object)
    Dim checked As Object, area As Object, c As Long
    On Error Resume Next
    Set checked = sheet.Cells.SpecialCells(xlCellTypeAllValidation)
    If checked Is Nothing Then Exit Sub
    For Each area In checked.Areas
        For c = 1 To area.Columns.Count
            Keep area.Cells(1, c).Validation.Formula1
            Keep area.Cells(area.Rows.Count, c).Validation.Formula1
        Next c
    Next area
End Sub

Private Sub LookInPivots(ByVal sheet As Object)
    Dim i As Long, count As Long
    On Error Resume Next
    count = sheet.PivotTables.Count
    For i = 1 To count
        Keep Replace(sheet.PivotTables(i).SourceData, "!", "'!") ' its sheet may come without quotes
    Next i
End Sub

Private Sub LookInSparklines(ByVal sheet As Object)
    Dim i As Long, count As Long
    On Error Resume Next
    count = sheet.Cells.SparklineGroups.Count
    For i = 1 To count
        Keep sheet.Cells.SparklineGroups.Item(i).SourceData
    Next i
End Sub
