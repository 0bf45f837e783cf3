Attribute VB_Name = "Reading"
' What Python asks about a workbook, in one call where it would need hundreds. Each answer is lines
' of a letter, a space and more.
Option Explicit

Private noted As Collection

' "R title" for a result sheet, "W title" for another worksheet, "C title" for any other sheet, and
' "X reason" for what forbids new sheets.
Public Function xlrlOutline(ByVal bookName As String) As String
    Dim book As Workbook, sheet As Object
    On Error GoTo Failed
    Set noted = New Collection
    Set book = Workbooks(bookName)
    For Each sheet In book.Sheets
        If TypeName(sheet) = "Worksheet" Then
            Note IIf(IsResult(sheet), "R ", "W ") & sheet.Name
        Else
            Note "C " & sheet.Name
        End If
    Next sheet
    If book.ProtectStructure Then Note "X protected"
    If IsShared(book) Then Note "X shared"
    If book.Worksheets(1).Rows.Count < 1048576 Then Note "X old"
    xlrlOutline = Answer()
    Exit Function
Failed:
    xlrlOutline = Failure(Err.Description, Err.Number)
End Function

' As xlrl/report/ownership.py has it.
Public Function IsResult(ByVal sheet As Object) As Boolean
    On Error Resume Next
    IsResult = (sheet.Names("xlrl_result").RefersTo = "=""" & sheet.Name & """")
End Function

Private Function IsShared(ByVal book As Object) As Boolean
    On Error Resume Next
    IsShared = book.MultiUserEditing
End Function

' "N name/sheet/area" for each defined name of one rectangle, and for each table without its totals.
Public Function xlrlNames(ByVal bookName As String) As String
    Dim named As Object, sheet As Object, listed As Object, area As Object
    On Error GoTo Failed
    Set noted = New Collection
    For Each named In Workbooks(bookName).Names
        NoteName named, bookName
    Next named
    For Each sheet In Workbooks(bookName).Worksheets
        For Each listed In sheet.ListObjects
            Set area = listed.Range
            If listed.ShowTotals Then Set area = area.Resize(area.Rows.Count - 1)
            Note "N " & listed.Name & "/" & sheet.Name & "/" & area.Address
        Next listed
    Next sheet
    xlrlNames = Answer()
    Exit Function
Failed:
    xlrlNames = Failure(Err.Description, Err.Number)
End Function

Private Sub NoteName(ByVal named As Object, ByVal bookName As String)
    Dim area As Object
    On Error GoTo NoRange
    Set area = named.RefersToRange
    If area.Worksheet.Parent.Name = bookName Then Note "N " & named.Name & "/" & area.Worksheet.Name & "/" & area.Address
NoRange:
End Sub

' Without the planner's event macros.
Public Function xlrlCalculate() As String
    Dim events As Boolean
    On Error Resume Next
    If Application.Calculation <> xlCalculationManual Then Exit Function
    events = Application.EnableEvents
    Application.EnableEvents = False
    Application.Calculate
    If Err.Number <> 0 Then xlrlCalculate = Failure(Err.Description, Err.Number)
    Application.EnableEvents = events
End Function

' First "U cell", the last corner of what is filled. Then, unless that makes more than mostCells,
' "E cell text" for errors, "M area" for merged cells, "H row" for hidden rows, and "F area format"
' for number formats.
Public Function xlrlInspect(ByVal bookName As String, ByVal title As String, ByVal mostCells As Double) As String
    Dim sheet As Worksheet, corner As Range, block As Range
    On Error GoTo Failed
    Set noted = New Collection
    Set sheet = Workbooks(bookName).Worksheets(title)
    Set corner = sheet.Cells(LastFilled(sheet, True), LastFilled(sheet, False))
    Note "U " & corner.Address
    If CDbl(corner.Row) * corner.Column <= mostCells Then
        Set block = sheet.Range(sheet.Cells(1, 1), corner)
        NoteErrors block
        NoteRows block
        NoteFormats block
    End If
    xlrlInspect = Answer()
    Exit Function
Failed:
    xlrlInspect = Failure(Err.Description, Err.Number)
End Function

' The last row or column with a value, by halving: formatting stretches the used range. At least 2,
' so that the block's values are always an array.
Private Function LastFilled(ByVal sheet As Worksheet, ByVal down As Boolean) As Long
    Dim corner As Range, start As Range, low As Long, high As Long, middle As Long
    With sheet.UsedRange
        Set corner = sheet.Cells(.Row + .Rows.Count - 1, .Column + .Columns.Count - 1)
    End With
    low = 2
    high = IIf(down, corner.Row, corner.Column)
    middle = high
    Do While low < high
        Set start = sheet.Cells(IIf(down, middle, 1), IIf(down, 1, middle))
        If Application.WorksheetFunction.CountA(sheet.Range(start, corner)) > 0 Then
            low = middle
        Else
            high = middle - 1
        End If
        middle = (low + high + 1) \ 2
    Loop
    LastFilled = low
End Function

Private Sub NoteErrors(ByVal block As Range)
    Dim values As Variant, r As Long, c As Long
    values = block.Value
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsError(values(r, c)) Then Note "E " & block.Cells(r, c).Address & " " & block.Cells(r, c).Text
        Next c
    Next r
End Sub

Private Sub NoteRows(ByVal block As Range)
    Dim strip As Range, cell As Range, r As Long, anyMerged As Boolean
    anyMerged = HasMerged(block)
    For r = 1 To block.Rows.Count
        Set strip = block.Rows(r)
        If strip.EntireRow.Hidden Then Note "H " & CStr(r)
        If anyMerged Then
            If HasMerged(strip) Then
                For Each cell In strip.Cells
                    If cell.MergeCells Then Note "M " & cell.MergeArea.Address
                Next cell
            End If
        End If
    Next r
End Sub

Private Function HasMerged(ByVal block As Range) As Boolean
    Dim merged As Variant
    merged = block.MergeCells
    If IsNull(merged) Then merged = True
    HasMerged = merged
End Function

' A block of mixed formats is halved. VBA gives a format in English, whatever Excel's language.
Private Sub NoteFormats(ByVal block As Range)
    Dim code As Variant, half As Long
    code = block.NumberFormat
    If Not IsNull(code) Then
        If code <> "General" Then Note "F " & block.Address & " " & code
    ElseIf block.Columns.Count > 1 Then
        half = block.Columns.Count \ 2
        NoteFormats Part(block, 1, 1, block.Rows.Count, half)
        NoteFormats Part(block, 1, half + 1, block.Rows.Count, block.Columns.Count)
    ElseIf block.Rows.Count > 1 Then
        half = block.Rows.Count \ 2
        NoteFormats Part(block, 1, 1, half, 1)
        NoteFormats Part(block, half + 1, 1, block.Rows.Count, 1)
    End If
End Sub

' Offset would jump over merged cells.
Private Function Part(ByVal block As Range, ByVal r1 As Long, ByVal c1 As Long, ByVal r2 As Long, ByVal c2 As Long) As Range
    Set Part = block.Worksheet.Range(block.Cells(r1, c1), block.Cells(r2, c2))
End Function

Private Sub Note(ByVal text As String)
    noted.Add Replace(text, vbLf, " ")
End Sub

Private Function Answer() As String
    Dim lines() As String, entry As Variant, i As Long
    ReDim lines(0 To noted.Count)
    For Each entry In noted
        lines(i) = entry
        i = i + 1
    Next entry
    Answer = Join(lines, vbLf)
End Function
