<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- The style of our Java: the Rust's limits, and Android's layout. -->
<module name="Checker">
  <property name="charset" value="UTF-8"/>
  <!-- Debian 12's checkstyle cannot parse a sealed class, nor a switch over patterns. -->
  <module name="BeforeExecutionExclusionFileFilter">
    <property name="fileNamePattern" value="/(MappedByteBuffer|21/\w+)\.java$"/>
  </module>
  <module name="FileLength"><property name="max" value="450"/></module>
  <module name="LineLength"><property name="max" value="100"/></module>
  <module name="FileTabCharacter"/>
  <module name="NewlineAtEndOfFile"/>
  <module name="RegexpSingleline">
    <property name="format" value="\s$"/>
    <property name="message" value="The line ends in a space."/>
  </module>

  <module name="TreeWalker">
    <module name="MissingJavadocType"><property name="scope" value="public"/></module>
    <module name="UnusedImports"/>
    <module name="RedundantImport"/>
    <module name="ModifierOrder"/>
    <module name="TypeName"/>
    <module name="LocalVariableName"/>
    <module name="ParameterName"/>
    <module name="ArrayTypeStyle"/>
    <module name="UpperEll"/>
    <module name="OneStatementPerLine"/>
    <module name="EmptyStatement"/>
    <module name="EmptyCatchBlock"/>
    <module name="EqualsHashCode"/>
    <module name="SimplifyBooleanExpression"/>
    <module name="GenericWhitespace"/>
    <module name="WhitespaceAfter"/>
    <module name="OperatorWrap"/>
  </module>
</module>
