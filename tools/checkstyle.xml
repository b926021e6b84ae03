<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- The style of our Java: the Rust's limits, and Android's layout. -->
<module name="Checker">
  <property name="charset" value="UTF-8"/>
  <module name="FileLength"><property name="max" value="450"/></module>
  <module name="LineLength"><property name="max" value="100"/></module>
  <module name="FileTabCharacter"/>
  <module name="NewlineAtEndOfFile"/>
  <module name="RegexpSingleline">
    <property name="format" value="\s$"/>
    <property name="message" value="The line ends in a space."/>
  </module>

  <module name="TreeWalker">
    <!-- Debian 12's checkstyle cannot parse a sealed class or a switch over patterns. -->
    <property name="id" value="syntax"/>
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
    <module name="NoWhitespaceBefore"><property name="allowLineBreaks" value="true"/></module>
    <module name="WhitespaceAfter"/>
    <module name="OperatorWrap"/>
  </module>
</module>
