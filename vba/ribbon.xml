<?xml version="1.0" encoding="UTF-8"?>
<!-- The menus are filled from the lists of models, sheets and methods when the add-in is built. -->
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="xlrlOnLoad">
  <ribbon>
    <tabs>
      <tab id="xlrlTab" label="xlrl">
        <group id="xlrlWorkbook" label="Workbook">
          <menu id="xlrlNew" label="New" size="large" imageMso="FileNew" screentip="A workbook with an example"/>
          <menu id="xlrlAdd" label="Add sheet" size="large" imageMso="SheetInsert" screentip="An optional sheet, blank and with its hints"/>
          <button id="xlrlCheck" label="Check" size="large" imageMso="Spelling" tag="check" onAction="xlrlOnRun" screentip="List every problem in the inputs"/>
        </group>
        <group id="xlrlSolving" label="Solve">
          <button id="xlrlSolve" label="Solve" size="large" imageMso="MacroPlay" tag="solve" onAction="xlrlOnRun" screentip="Run the Method on the Settings sheet"/>
          <menu id="xlrlMethods" label="Methods" size="large" imageMso="WhatIfAnalysisMenu" screentip="Ask another question"/>
          <button id="xlrlCancel" label="Cancel" size="large" imageMso="CancelRequest" tag="cancel" onAction="xlrlOnRun" screentip="Stop, and keep the best plan so far"/>
        </group>
        <group id="xlrlSharing" label="Share">
          <button id="xlrlSaveResults" label="Save results" size="large" imageMso="FileSaveAs" onAction="xlrlOnSaveResults" screentip="The result sheets as a file without macros"/>
          <button id="xlrlHelp" label="Help" size="large" imageMso="Help" onAction="xlrlOnHelp"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
