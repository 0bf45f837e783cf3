Attribute VB_Name = "Copying"
' Brings the sheets of a scratch file into the planner's workbook: all of them, or none.
'
' An old sheet is swapped for the new one, unless something of the planner's points at it. Then it
' stays and is refilled, so that no formula of theirs is ever rewritten. Until all is done, each
' old sheet or a copy of it is kept as a spare.
Option Explicit

Private book As Workbook
Private scratch As Workbook
Private titlesBefore As String
Private stage As String

' For each old sheet. Its spare's title is empty until there is one.
Private titles As Variant
Private spares() As String
Private refilled() As Boolean
Private visibility() As Long

' "leaving" has the titles of the sheets that may be replaced or removed, between slashes. With no
' path, they are only removed.
Public Function xlrlBring(ByVal bookName As String, ByVal path As String, ByVal leaving As String) As String
    Dim settings As Variant, shown As String, outcome As String
    settings = HoldStill()
    outcome = Attempt(bookName, path, leaving, shown)
    If outcome = "" Then
        Finish shown
    Else
        Undo
    End If
    LetGo settings
    xlrlBring = outcome
End Function

' The one cell of the planner's that xlrl ever writes is the setting Format, for a sheet that needs it.
Public Function xlrlType(ByVal bookName As String, ByVal title As String, ByVal cell As String, ByVal text As String) As String
    Dim settings As Variant, outcome As String
    settings = HoldStill()
    On Error Resume Next
    Workbooks(bookName).Worksheets(title).Range(cell).Formula = text
    If Err.Number <> 0 Then outcome = Failure(Err.Description, Err.Number)
    LetGo settings
    xlrlType = outcome
End Function

Private Function Attempt(ByVal bookName As String, ByVal path As String, ByVal leaving As String, _
        ByRef shown As String) As String
    Dim i As Long, previous As Object, arriving As String
    On Error GoTo Failed
    stage = "Finding the workbook"
    titlesBefore = ""
    Set book = Workbooks(bookName)
    titles = Split(leaving, "/")
    ReDim spares(0 To UBound(titles) + 1)
    ReDim refilled(0 To UBound(titles) + 1)
    ReDim visibility(0 To UBound(titles) + 1)
    titlesBefore = TitlesOf(book)
    If leaving <> "" Then FindPointers book
    For i = 0 To UBound(titles)
        SetAside i
    Next i
    If path <> "" Then
        stage = "Opening " & path
        Set scratch = Workbooks.Open(path)
        arriving = TitlesOf(scratch)
        shown = scratch.Worksheets(1).Name
        Set previous = book.Sheets(book.Sheets.Count)
        For i = 1 To scratch.Worksheets.Count
            Set previous = Arrive(scratch.Worksheets(i), previous)
        Next i
    End If
    For i = 0 To UBound(titles)
        stage = "Emptying " & titles(i)
        If refilled(i) And Not Among(arriving, titles(i)) Then Wipe book.Worksheets(titles(i))
    Next i
    Exit Function
Failed:
    Attempt = Failure(stage & ": " & Err.Description, Err.Number)
End Function

Private Sub SetAside(ByVal i As Long)
    Dim old As Object, spare As Object
    stage = "Setting aside " & titles(i)
    Set old = book.Worksheets(titles(i))
    refilled(i) = IsPointedAt(titles(i))
    If refilled(i) And old.ProtectContents Then Err.Raise 1004, , "The sheet is protected"
    visibility(i) = old.Visible
    Set spare = old
    If refilled(i) Then
        Set spare = book.Worksheets.Add(After:=old)
        Refill spare, old
    End If
    spare.Name = "xlrl " & CStr(CLng(Timer)) & " " & CStr(i)
    spares(i) = spare.Name
    old.Visible = xlSheetVisible
End Sub

' Gives the sheet that now has the title.
Private Function Arrive(ByVal sheet As Object, ByVal previous As Object) As Object
    Dim i As Long, arrived As Object, title As String
    title = sheet.Name
    stage = "Copying " & title
    i = PlaceOf(title)
    If spares(i) <> "" Then Set previous = book.Worksheets(spares(i))
    If refilled(i) Then sheet.Name = spares(i) & " new"
    If Among(TitlesOf(book), sheet.Name) Then Err.Raise 1004, , "The workbook already has a sheet of that name"
    sheet.Copy After:=previous
    If refilled(i) Then
        stage = "Refilling " & title
        Set arrived = book.Worksheets(sheet.Name)
        AimCharts arrived, title
        Refill book.Worksheets(title), arrived
        arrived.Delete
    End If
    Set Arrive = book.Worksheets(title)
End Function

' One past the last, for a title that is new.
Private Function PlaceOf(ByVal title As String) As Long
    Dim i As Long
    For i = 0 To UBound(titles)
        If titles(i) = title Then Exit For
    Next i
    PlaceOf = i
End Function

' The charts of a sheet that is to refill another will then plot that one's cells.
Private Sub AimCharts(ByVal sheet As Object, ByVal title As String)
    Dim holder As Object, plotted As Object
    For Each holder In sheet.ChartObjects
        For Each plotted In holder.Chart.SeriesCollection
            plotted.Formula = Replace(plotted.Formula, "'" & sheet.Name & "'!", "'" & title & "'!")
        Next plotted
    Next holder
End Sub

' Cells are cleared and never deleted, so that what points here keeps its addresses.
Private Sub Wipe(ByVal sheet As Object)
    Dim i As Long
    If sheet.AutoFilterMode Then sheet.AutoFilterMode = False
    sheet.UsedRange.UnMerge
    sheet.UsedRange.Clear
    For i = sheet.Shapes.Count To 1 Step -1
        sheet.Shapes(i).Delete
    Next i
End Sub

Private Sub Refill(ByVal sheet As Object, ByVal source As Object)
    Wipe sheet
    ShowAllRows source
    source.Cells.Copy sheet.Range("A1")
    If sheet.ChartObjects.Count <> source.ChartObjects.Count Then Err.Raise 1004, , "The charts were not copied"
    ' Neither is worth failing for, and without a printer there is no page set-up.
    On Error Resume Next
    If source.AutoFilterMode Then sheet.Range(source.AutoFilter.Range.Address).AutoFilter
    sheet.PageSetup.PrintArea = source.PageSetup.PrintArea
End Sub

' Of a filtered list, only the rows that show would be copied. With no filter, this fails.
Private Sub ShowAllRows(ByVal sheet As Object)
    On Error Resume Next
    sheet.ShowAllData
End Sub

Private Sub Finish(ByVal shown As String)
    Dim i As Long
    On Error Resume Next
    For i = 0 To UBound(titles)
        book.Worksheets(spares(i)).Delete
        If titles(i) <> shown Then book.Worksheets(titles(i)).Visible = visibility(i)
    Next i
    CloseScratch
    If shown = "" Then Exit Sub
    book.Activate
    book.Worksheets(shown).Activate
    book.Worksheets(shown).Select
End Sub

Private Sub Undo()
    Dim i As Long, kept As String
    If titlesBefore = "" Then Exit Sub
    On Error Resume Next
    kept = titlesBefore
    For i = 0 To UBound(titles)
        If spares(i) <> "" Then
            kept = kept & spares(i) & "/"
            If Not refilled(i) Then kept = Replace(kept, "/" & titles(i) & "/", "/")
        End If
    Next i
    DeleteAllBut kept
    For i = 0 To UBound(titles)
        If spares(i) <> "" Then PutBack i
    Next i
    CloseScratch
End Sub

Private Sub DeleteAllBut(ByVal kept As String)
    Dim i As Long
    For i = book.Worksheets.Count To 1 Step -1
        If Not Among(kept, book.Worksheets(i).Name) Then book.Worksheets(i).Delete
    Next i
End Sub

' If this fails too, the spare stays in the workbook.
Private Sub PutBack(ByVal i As Long)
    If refilled(i) Then
        Refill book.Worksheets(titles(i)), book.Worksheets(spares(i))
        book.Worksheets(spares(i)).Delete
    Else
        book.Worksheets(spares(i)).Name = titles(i)
    End If
    book.Worksheets(titles(i)).Visible = visibility(i)
End Sub

Private Sub CloseScratch()
    If Not scratch Is Nothing Then scratch.Close False
End Sub

' No sheet's title can have a slash.
Private Function TitlesOf(ByVal whole As Object) As String
    Dim sheet As Object, joined As String
    joined = "/"
    For Each sheet In whole.Sheets
        joined = joined & sheet.Name & "/"
    Next sheet
    TitlesOf = joined
End Function

Private Function Among(ByVal joined As String, ByVal title As String) As Boolean
    Among = (InStr(1, joined, "/" & title & "/", vbTextCompare) > 0)
End Function

' No event macro of the planner's runs, and Esc cannot stop this half way.
Private Function HoldStill() As Variant
    Dim host As Object, settings(0 To 4) As Variant
    Set host = Application
    On Error Resume Next
    host.EnableCancelKey = xlDisabled
    settings(0) = host.EnableEvents
    settings(1) = host.DisplayAlerts
    settings(2) = host.ScreenUpdating
    settings(3) = host.Calculation
    settings(4) = host.CopyObjectsWithCells
    host.EnableEvents = False
    host.DisplayAlerts = False
    host.ScreenUpdating = False
    host.Calculation = xlCalculationManual
    host.CopyObjectsWithCells = True
    HoldStill = settings
End Function

Private Sub LetGo(ByVal settings As Variant)
    Dim host As Object
    Set host = Application
    Set book = Nothing
    Set scratch = Nothing
    On Error Resume Next
    host.CopyObjectsWithCells = settings(4)
    host.Calculation = settings(3)
    host.ScreenUpdating = settings(2)
    host.DisplayAlerts = settings(1)
    host.EnableEvents = settings(0)
    host.EnableCancelKey = xlInterrupt
End Sub
